// Timing a call on all ranks at once.
#ifndef BENCH_MICRO_TIMING_H
#define BENCH_MICRO_TIMING_H

#include "bench/summary.h"
#include "bench/text/strings.h"

typedef struct {
    summary seconds; // of one call, on the slowest rank
    int64_t calls;   // in all samples together
    int64_t batch;   // in one
} timing;

// Warms up, and finds how many calls make a sample long enough to time.
timing calibrate(MPI_Comm comm, void (*call)(void *), void *data);

void take_samples(MPI_Comm comm, void (*call)(void *), void *data, int samples, timing *t);

#endif
