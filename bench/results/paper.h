// The paper's tables, as the program holds them.
#ifndef BENCH_RESULTS_PAPER_H
#define BENCH_RESULTS_PAPER_H

#include "bench/results/table.h"

// The files in results/published/ that hold solves. Ends with NULL.
extern const char *const paper_tables[];

hb_status read_paper_table(const char *name, result_table *cells, hb_message *message);

// Whether a row has those settings of the paper that its tables do not list.
bool has_paper_settings(const result_row *row);

#endif
