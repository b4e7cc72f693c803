// The options of `solve`. Those that define a case are rows of bench/results/column_table.h.
#ifndef BENCH_SOLVE_SETTINGS_H
#define BENCH_SOLVE_SETTINGS_H

#include "bench/model/velocity_file.h"
#include "bench/results/row.h"

typedef struct {
    const char *problem, *model;
    model_hints hints;
    hb_size grid;
    double ppw, k, freq;
    const char *top;
    double quality;
    points sources;
    const char *source_file, *receiver_file;
    const char *source_columns, *receiver_columns;
    double reference_ppw;
    int bandwidth_samples;
    hb_options solver;

    const char *output, *traces, *csv, *history, *plot;
    bool quiet;
} solve_settings;

// The values of --top. Ends with NULL.
extern const char *const top_boundaries[];

// Those that define a case, and those that say where its results go. Each ends with a NULL name.
const option *case_options(void);
extern const option output_options[];

void settings_copy(solve_settings *to, const solve_settings *from, column_set options);

// A row that begins with the columns of a case.
result_row case_row(const solve_settings *settings, int ranks);

// Leaves the options that the row has no value for as they are.
hb_status settings_from_row(const result_row *row, solve_settings *settings, hb_message *message);

#endif
