// Expanding a sweep file into its combinations of settings.
#ifndef BENCH_SWEEP_SWEEP_H
#define BENCH_SWEEP_SWEEP_H

#include "bench/results/table.h"

enum { MOST_RUNS = 10000 };

typedef struct {
    const char *path;
    const char *size; // NULL for the first that the file names
    list overrides;   // lines that hold in every section, in place of the file's
} sweep_choice;

// Gives a row for each combination, with a column for each key that is set and for the `size`.
// `cores` is what that word stands for.
hb_status sweep_expand(const sweep_choice *choice, const char *text, int cores,
                       result_table *combinations, hb_message *message);

#endif
