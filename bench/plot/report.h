// The HTML report on a folder of results.
#ifndef BENCH_PLOT_REPORT_H
#define BENCH_PLOT_REPORT_H

#include "bench/plot/figure.h"

// One experiment's part. Its figures are files in figures/ with this ending, or none for NULL.
const char *report_section(const char *name, result_table rows, results_kind kind, figures drawn,
                           const char *ending);

const char *report_page(const char *title, list sections);

#endif
