// A kernel with its operands, ready to be checked and timed.
#ifndef BENCH_MICRO_SUBJECT_H
#define BENCH_MICRO_SUBJECT_H

#include "bench/micro/catalogue.h"
#include "bench/micro/streams.h"

typedef struct {
    const kernel_entry *kernel;
    const hb_backend *backend;
    hb_precision precision;
    int tile_width, repeats;
    hb_index grid; // of one block
    int blocks;    // on each rank: one that its threads share, or one for each thread
} trial;

typedef struct {
    const kernel_entry *kernel;
    workbench *benches; // one for each block
    int blocks, threads;
} subject;

// Makes the operands, by running the kernel once.
subject subject_open(const trial *t, const hb_backend *backend, int threads);
void subject_close(subject *s);

timed_job subject_job(subject *s);

// The greatest workbench_difference of any block.
double subject_difference(const subject *a, const subject *b);

// For each thread, its part of every component that the kernel reads or writes.
const stream_set *subject_streams(const subject *s);

#endif
