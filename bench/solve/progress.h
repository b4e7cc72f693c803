// Showing how a solve or a survey goes, in few enough lines for a log, and keeping its history.
#ifndef BENCH_SOLVE_PROGRESS_H
#define BENCH_SOLVE_PROGRESS_H

#include "bench/results/table.h"

typedef struct {
    FILE *report; // NULL on the ranks that stay silent
    bool keeps_history;
    result_table history;
    double start;           // of the set-up, by MPI_Wtime
    size_t source, sources; // the one in hand, counted from 0, and all of the survey's
    size_t solved;          // in this run
    double solved_s;        // what those took, with writing them
    double last_line;       // when it was shown
} progress;

// The solver's monitor, whose `data` is a progress. Past the last source it does nothing.
void progress_on_iteration(void *data, int iteration, double residual);

// Ends the source in hand, and goes on to the next.
void progress_on_source(progress *p, int iterations, double seconds);

#endif
