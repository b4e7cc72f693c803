// The loops behind the roofs, compiled once per instruction set.
#ifndef BENCH_MICRO_ISA_LOOPS_H
#define BENCH_MICRO_ISA_LOOPS_H

#include <stdint.h>

// The bytes that a stream moves at each step: one cache line, or enough to hide the cost of a step.
enum { SHORT_BURST = 64, LONG_BURST = 256 };

typedef enum { READ, UPDATED, WRITTEN, ACCESSES } stream_access;

// At step i, the burst at start + i * pitch.
typedef struct {
    char *start;
    int64_t pitch;
} cursor;

// Streams that advance together.
typedef struct {
    cursor *cursors[ACCESSES];
    int counts[ACCESSES];
    int64_t steps;
    int64_t burst;
    int64_t ahead; // bytes by which prefetches lead, or 0 for none
} stream_pass;

typedef struct {
    // Loads and stores, and no arithmetic. What is updated keeps its value.
    void (*move)(const stream_pass *pass);
    // Arithmetic on registers alone, in double precision. Returns its flops.
    double (*multiply_add)(int64_t steps);
} roof_loops;

extern const roof_loops loops_generic, loops_avx2, loops_avx512;

#endif
