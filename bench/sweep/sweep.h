// Expanding a sweep file into its combinations of settings.
#ifndef BENCH_SWEEP_SWEEP_H
#define BENCH_SWEEP_SWEEP_H

#include "bench/results/table.h"

enum { MOST_RUNS = 10000 };

// Gives a row for each combination, with a column for each key that is set and for the `size`.
// `size` may be NULL for the first that the file names, and `cores` is what that word stands for.
hb_status sweep_expand(const char *path, const char *text, const char *size, int cores,
                       result_table *combinations, hb_message *message);

#endif
