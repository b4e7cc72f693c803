// The built-in loops that measure the roofs.
#include "bench/micro/streams.h"

typedef double real;
typedef int64_t real_bits;
#define REAL_BYTES 8
#include "kernels/tuned/simd.h"

// Independent sums: enough to fill the floating-point pipelines.
enum { SUMS = 8, FMA_CHAINS = 12 };

INLINE void reduce(double *restrict a, const double *restrict b, int64_t n) {
    vec sums[SUMS] = {0};
    for (int64_t i = 0; i < n; i += SUMS * LANES)
        for (int j = 0; j < SUMS; j++)
            sums[j] +=
                b ? load(a + i + j * LANES) * load(b + i + j * LANES) : load(a + i + j * LANES);
    for (int j = 1; j < SUMS; j++)
        sums[0] += sums[j];
    store(a, 0 * sums[0] + 1); // keeps the loop alive, and the array at 1
}

static void multiply_add(double *restrict a, int64_t n) {
    vec chains[FMA_CHAINS];
    for (int j = 0; j < FMA_CHAINS; j++)
        chains[j] = load(a) + j;
    const vec half = load(a) / 2;
    for (int64_t i = 0; i < n; i++)
        for (int j = 0; j < FMA_CHAINS; j++)
            chains[j] = chains[j] * half + half;
    for (int j = 1; j < FMA_CHAINS; j++)
        chains[0] += chains[j];
    store(a, 0 * chains[0] + 1);
}

#define JOIN(isa) stream_##isa
#define NAMED(isa) JOIN(isa)

double NAMED(HB_ISA)(stream_kind kind, double *restrict a, double *restrict b, int64_t n) {
    const double bytes = 8 * (double)n;
    const vec one =
        load(a); // a factor keeps the copy from becoming a memcpy, which skips the cache
    switch (kind) {
    case STREAM_LOAD:
        reduce(a, NULL, n);
        reduce(b, NULL, n);
        return 2 * bytes;
    case STREAM_DOT:
        reduce(a, b, n);
        return 2 * bytes;
    case STREAM_COPY:
#pragma GCC unroll 4
        for (int64_t i = 0; i < n; i += LANES)
            store(b + i, one * load(a + i));
        return 3 * bytes;
    case STREAM_AXPY:
#pragma GCC unroll 4
        for (int64_t i = 0; i < n; i += LANES)
            store(b + i, load(b + i) + one * load(a + i));
        return 3 * bytes;
    default:
        multiply_add(a, n);
        return 2.0 * FMA_CHAINS * LANES * (double)n;
    }
}
