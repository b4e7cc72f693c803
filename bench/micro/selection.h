// The options of `helmbench kernels`, and the kernels and settings that they select.
#ifndef BENCH_MICRO_SELECTION_H
#define BENCH_MICRO_SELECTION_H

#include "bench/cli/options.h"
#include "bench/micro/catalogue.h"

typedef struct {
    const char *kernel, *level, *threads, *precision, *isa, *tile_width, *roof, *csv;
    hb_index grid;
    int dim, repeats;
    bool sweep;
} kernels_settings;

extern const option kernels_options[];

// A list of numbers, or of rows in a table.
typedef struct {
    int *items;
    size_t count;
} choices;

typedef struct {
    kernels_settings settings;
    const kernel_entry *catalogue;
    choices kernels, levels, threads, precisions, tile_widths;
    choices isas; // those that this processor can run
} selection;

// Reads the settings' lists. `node_ranks` will share the memory.
hb_status select_kernels(selection *s, int usual_threads, int node_ranks, hb_message *message);

// Refuses what `kernels` would refuse on any machine, and gives the dimensions that they choose.
hb_status check_kernel_options(list arguments, int *dimensions, hb_message *message);

#endif
