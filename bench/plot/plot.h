// Drawing with gnuplot.
#ifndef BENCH_PLOT_PLOT_H
#define BENCH_PLOT_PLOT_H

#include "bench/errors.h"

// Ends with NULL.
extern const char *const figure_formats[];

hb_status check_gnuplot(hb_message *message);

// Runs a script that begins with plots/style.gp. The target appears whole or not at all.
hb_status run_gnuplot(const char *script, const char *file_format, const char *target,
                      hb_message *message);

// Draws into FOLDER/figures, in one format or, for NULL, in all.
hb_status plot_folder(const char *folder, const char *only, hb_message *message);

#endif
