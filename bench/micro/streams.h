// Moving some arrays through the cores as fast as the machine can, with no arithmetic.
#ifndef BENCH_MICRO_STREAMS_H
#define BENCH_MICRO_STREAMS_H

#include "bench/micro/isa/loops.h"
#include "bench/micro/timing.h"

typedef struct {
    char *start;
    int64_t bytes;
    stream_access access;
} stream;

// One thread's.
typedef struct {
    stream *items;
    size_t count;
} stream_set;

void add_stream(stream_set *set, stream s);

// No one order of the accesses is the fastest on every processor and at every level of memory, so
// there are several, and the fastest counts.
enum { STREAM_ORDERS = 6 };

// A job for each order, in which each thread moves its set. They overwrite what is WRITTEN.
void stream_jobs(const stream_set *sets, int threads, timed_job jobs[STREAM_ORDERS]);

// The bytes that one call of such a job moves. Those that it stores count twice, since a cache
// fetches them first.
double stream_traffic(const timed_job *job);

// The rate of the fastest sample of any job, in bytes per second on this rank. A disturbance can
// only slow a sample down, so a median would be no bound.
double stream_rate(const timed_job jobs[STREAM_ORDERS]);

// Those of the widest instruction set that this processor has.
const roof_loops *fastest_loops(void);

#endif
