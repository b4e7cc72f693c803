// The options of `solve`, which are also the keys of a sweep and the first columns of a result.
#ifndef BENCH_SOLVE_SETTINGS_H
#define BENCH_SOLVE_SETTINGS_H

#include "bench/model/velocity_file.h"
#include "bench/options.h"
#include "bench/text/record.h"

typedef struct {
    const char *problem, *model;
    model_hints hints;
    hb_size grid;
    double ppw, k, freq;
    points sources;
    hb_options solver;

    const char *output, *csv, *history, *plot;
    bool quiet;
} solve_settings;

// Those that define a case, and those that say where its results go. Each ends with a NULL name.
extern const option case_options[], output_options[];

// The columns of the case options, and `ranks`.
list case_columns(void);

// Adds a column for each case option.
void settings_to_record(const solve_settings *settings, record *row);
hb_status settings_from_record(const record *row, solve_settings *settings, hb_message *message);

#endif
