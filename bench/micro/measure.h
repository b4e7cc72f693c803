// One kernel at one size: checked against its plain twin, timed, and set against the roofs.
#ifndef BENCH_MICRO_MEASURE_H
#define BENCH_MICRO_MEASURE_H

#include "bench/micro/roof.h"
#include "bench/micro/subject.h"
#include "bench/results/row.h"

// "double" and "single", by hb_precision, and NULL
extern const char *const precision_names[];

// The bytes per node that a trial needs in all, with the twin's operands and scratch.
double trial_bytes(const kernel_entry *k, int dimensions, hb_precision precision);

// A grid of odd sizes, shaped like Marmousi up to its width, on which they take up about `bytes`.
hb_index grid_for(const kernel_entry *k, int dimensions, hb_precision precision, double bytes);

// Collective. Measures the roofs at the trial's level of memory, unless they are known.
hb_status prepare_trial(const trial *t, roofs *r, hb_message *message);

// Collective, and after prepare_trial. A kernel that fails its check gets a row without times.
result_row measure_trial(const trial *t, const roofs *r);

// The grid of such a row.
hb_index timed_grid(const result_row *row);

#endif
