// Charging a simulated core for one call of a kernel.
#ifndef BENCH_SIMULATION_SMPI_METER_H
#define BENCH_SIMULATION_SMPI_METER_H

#include "bench/simulation/smpi/core.h"

typedef struct {
    core *core;
    double found[WHEREABOUTS]; // the bytes of the operands; those that are written count twice
} meter;

// Between this and meter_stop, nothing else is charged.
meter meter_start(void);

void meter_use(meter *m, const void *start, size_t bytes, bool written);

// The longest of: `seconds`, which the core needs; the time to get the operands at the kernel's own
// rates; and that to get them at the core's share of its node's memory bandwidth.
double metered_seconds(const meter *m, const kernel_cost *cost, double seconds);

void meter_stop(const meter *m, double seconds);

// The back end that does the work, and the metered dense kernels for each precision.
extern const hb_backend *working_backend;
extern const hb_dense_kernels metered_dense_kernels;

#endif
