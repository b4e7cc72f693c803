// The built-in loops that measure the roofs.
#include "bench/micro/streams.h"

typedef double real;
typedef int64_t real_bits;
#define REAL_BYTES 8
#include "kernels/tuned/simd.h"

// Independent sums: enough to fill the floating-point pipelines.
enum { SUMS = 8, FMA_CHAINS = 12 };

// Each array is two planes, as a field is: processors need several streams to reach their
// bandwidth.
INLINE void reduce(double *restrict a, const double *restrict b, int64_t n) {
    vec sums[SUMS] = {0};
    for (int64_t i = 0; i < n / 2; i += SUMS / 2 * LANES)
        for (int j = 0; j < SUMS; j++) {
            const int64_t at = j % 2 * (n / 2) + i + j / 2 * LANES;
            sums[j] += b ? load(a + at) * load(b + at) : load(a + at);
        }
    for (int j = 1; j < SUMS; j++)
        sums[0] += sums[j];
    store(a, 0 * sums[0] + 1); // keeps the loop alive, and the array at 1
}

INLINE void copy(const double *restrict a, double *restrict b, int64_t n, bool add) {
    const vec one =
        load(a); // a factor keeps the copy from becoming a memcpy, which skips the cache
    for (int64_t i = 0; i < n / 2; i += 2 * LANES)
        for (int j = 0; j < 4; j++) {
            const int64_t at = j / 2 * (n / 2) + i + j % 2 * LANES;
            store(b + at, add ? load(b + at) + one * load(a + at) : one * load(a + at));
        }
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
    switch (kind) {
    case STREAM_LOAD:
        reduce(a, NULL, n);
        reduce(b, NULL, n);
        return 2 * bytes;
    case STREAM_DOT:
        reduce(a, b, n);
        return 2 * bytes;
    case STREAM_COPY:
        copy(a, b, n, false);
        return 3 * bytes;
    case STREAM_AXPY:
        copy(a, b, n, true);
        return 3 * bytes;
    default:
        multiply_add(a, n);
        return 2.0 * FMA_CHAINS * LANES * (double)n;
    }
}
