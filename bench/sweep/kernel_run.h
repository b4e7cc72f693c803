// A run of a sweep that times kernels. It may give many rows: one for each kernel, precision and
// level that it names or leaves open.
#ifndef BENCH_SWEEP_KERNEL_RUN_H
#define BENCH_SWEEP_KERNEL_RUN_H

#include "bench/sweep/resources.h"

// Those that define its case.
column_set kernel_run_columns(void);

// The arguments of `helmbench` that perform it and print its rows.
list kernel_run_arguments(const planned_run *run);

// Checks a run that has its keys, and completes it.
hb_status plan_kernel_run(planned_run *run, const resources *limits, hb_message *message);

#endif
