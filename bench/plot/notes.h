// The notes under a figure: what it leaves out, and what is doubtful in it.
#ifndef BENCH_PLOT_NOTES_H
#define BENCH_PLOT_NOTES_H

#include "bench/plot/figure.h"

// A sentence for each thing that a reader should know, and none if all is well.
list figure_notes(const figure_kind *kind, result_table drawn, result_table left_out);

// Writes `array notes`, in lines that fit the narrowest figure; or nothing.
void write_notes(FILE *out, list notes);

#endif
