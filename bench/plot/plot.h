// Drawing with gnuplot.
#ifndef BENCH_PLOT_PLOT_H
#define BENCH_PLOT_PLOT_H

#include "bench/text/strings.h"

// Ends with NULL.
extern const char *const figure_formats[];

// Gives the formats to draw: the one that is wanted or, for NULL, all that this gnuplot can.
hb_status check_gnuplot(const char *wanted, list *formats, hb_message *message);

// Runs a script that begins with plots/style.gp. The target appears whole or not at all.
hb_status run_gnuplot(const char *script, const char *file_format, const char *target,
                      hb_message *message);

// Draws into FOLDER/figures, in one format or, for NULL, in all that there are.
hb_status plot_folder(const char *folder, const char *only, hb_message *message);

#endif
