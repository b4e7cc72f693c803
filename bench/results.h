// Reading files of results, with their columns checked.
#ifndef BENCH_RESULTS_H
#define BENCH_RESULTS_H

#include "bench/text/record.h"

typedef enum { OTHER_TABLE, SOLVE_RESULTS, KERNEL_RESULTS } results_kind;

// Refuses results of a later format, and text where a number belongs.
hb_status results_read(const char *path, table *rows, results_kind *kind, hb_message *message);

// Either may hold of a solve that failed its residual check. A sweep's run is done once it
// converged.
bool has_converged(const record *row);
bool converged_on_own_cores(const record *row);

// Whether a solve converged and met its residual, or a kernel matched its twin.
bool passed_check(const record *row);

// Whether a row's time may be used: it passed its check, on cores of its own.
bool has_score(const record *row);
table scored_rows(table rows);

#endif
