// The built-in loops that measure the roofs, compiled once per instruction set.
#ifndef BENCH_MICRO_STREAMS_H
#define BENCH_MICRO_STREAMS_H

#include <stdint.h>

enum { STREAM_MULTIPLE = 64 };

typedef enum { STREAM_LOAD, STREAM_DOT, STREAM_COPY, STREAM_AXPY, STREAM_FMA, STREAMS } stream_kind;

// Runs over two arrays of n doubles, n being a multiple of STREAM_MULTIPLE. Returns the bytes
// moved, write-allocate included, or for STREAM_FMA the flops.
typedef double stream_loop(stream_kind kind, double *restrict a, double *restrict b, int64_t n);

stream_loop stream_generic, stream_avx2, stream_avx512;

#endif
