// The results in some folders, made ready to be drawn.
#ifndef BENCH_PLOT_EXPERIMENT_H
#define BENCH_PLOT_EXPERIMENT_H

#include "bench/results/table.h"

// The rows of the files of one name and kind. Each has the derived columns, and names its figures.
typedef struct {
    const char *name;
    results_kind kind;
    result_table rows;
} experiment;

typedef struct {
    experiment *items;
    size_t count;
} experiments;

// Refuses a folder without results. The score comes first, and the rest in the order of their
// names.
hb_status read_experiments(list folders, experiments *all, hb_message *message);

result_row with_derived_columns(const result_row *row);

// Whether the row names that kind of figure.
bool is_meant_for(const char *figure, const result_row *row);

#endif
