// The paper's times beside ours.
#ifndef BENCH_PLOT_PUBLISHED_H
#define BENCH_PLOT_PUBLISHED_H

#include "bench/plot/experiment.h"

// Adds a row for each published time that has a measured case of ours to stand beside: in a `times`
// figure on the same grid, or in a `weak` one on any. Refuses if there is none.
hb_status add_published_times(experiments all, hb_message *message);

// Whether the row is one of those.
bool is_published(const result_row *row);

#endif
