// What the options of `solve` are stored in. column_table.h gives the column of each member that
// defines a case.
#ifndef BENCH_RESULTS_SETTINGS_H
#define BENCH_RESULTS_SETTINGS_H

#include "bench/model/velocity_file.h"

typedef struct {
    const char *problem, *model;
    model_hints hints;
    int dim;
    hb_index grid;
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

#endif
