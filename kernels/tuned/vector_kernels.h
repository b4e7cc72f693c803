// The vector operations of the Krylov methods.
//
// Each works through a strip in chunks of rows, and through the fields in small groups, so that
// any number of fields crosses the memory bus once while the shared chunk stays in cache.
#ifndef HB_KERNELS_TUNED_VECTOR_KERNELS_H
#define HB_KERNELS_TUNED_VECTOR_KERNELS_H

#include "kernels/tuned/simd.h"

enum { DOT_GROUP = 3, COMBINE_GROUP = 4 };

// Bytes of a plane. Where all fields are shared, their chunks are small enough for L1.
enum { CHUNK_BYTES = 32768, SMALL_CHUNK_BYTES = 1024 };

static hb_box chunk_at(hb_box strip, int64_t z, int64_t bytes) {
    const int64_t rows = bytes / REAL_BYTES / (strip.x1 + 1) + 1;
    return (hb_box){0, strip.x1, z, hb_min(z + rows, strip.z1)};
}

typedef struct {
    int nx, ny;
    const hb_field *const *x, *const *y;
} dots_job;

INLINE void add_dots(cvec sums[DOT_GROUP][HB_DOT_RIGHT], const row *x, int nx, const row *y, int ny,
                     int64_t at, const mask *valid) {
    for (int i = 0; i < nx; i++) {
        const cvec a = valid ? ckeep(*valid, cload(x[i], at)) : cload(x[i], at);
        for (int j = 0; j < ny; j++) {
            const cvec b = valid ? ckeep(*valid, cload(y[j], at)) : cload(y[j], at);
            sums[i][j] = cadd_product(sums[i][j], (cvec){a.re, -a.im}, b);
        }
    }
}

INLINE void dot_group(const dots_job *job, hb_box chunk, int first, int nx, int ny,
                      double complex *products) {
    row x[DOT_GROUP];
    row y[HB_DOT_RIGHT];
    for (int i = 0; i < nx; i++)
        x[i] = field_row(job->x[first + i], 0, 0);
    for (int j = 0; j < ny; j++)
        y[j] = field_row(job->y[j], 0, 0);
    const int64_t stride = job->y[0]->layout->stride;
    const int64_t whole = chunk.x1 / LANES * LANES;
    const mask tail = counting_from(whole) < (real)chunk.x1;
    cvec sums[DOT_GROUP][HB_DOT_RIGHT] = {0};
    for (int64_t start = chunk.z0 * stride; start < chunk.z1 * stride; start += stride) {
        for (int64_t at = start; at < start + whole; at += LANES)
            add_dots(sums, x, nx, y, ny, at, NULL);
        add_dots(sums, x, nx, y, ny, start + whole, &tail);
    }
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < ny; j++)
            products[j * job->nx + first + i] +=
                hb_complex(lane_sum(sums[i][j].re), lane_sum(sums[i][j].im));
}

static double norm_chunk(const hb_field *field, hb_box chunk) {
    const row x = field_row(field, 0, 0);
    const int64_t stride = field->layout->stride;
    const int64_t whole = chunk.x1 / LANES * LANES;
    const mask tail = counting_from(whole) < (real)chunk.x1;
    cvec sum = {{0}, {0}};
    for (int64_t start = chunk.z0 * stride; start < chunk.z1 * stride; start += stride)
        for (int64_t at = start; at <= start + whole; at += LANES) {
            const cvec a = at < start + whole ? cload(x, at) : ckeep(tail, cload(x, at));
            sum = (cvec){sum.re + a.re * a.re, sum.im + a.im * a.im};
        }
    return lane_sum(sum.re + sum.im);
}

INLINE void dot_chunk(const dots_job *job, hb_box chunk, int ny, double complex *products) {
    int first = 0;
    for (; first + DOT_GROUP <= job->nx; first += DOT_GROUP)
        dot_group(job, chunk, first, DOT_GROUP, ny, products);
    if (job->nx - first == 2)
        dot_group(job, chunk, first, 2, ny, products);
    else if (job->nx - first == 1)
        dot_group(job, chunk, first, 1, ny, products);
}

static void dots_task(const void *data, hb_box strip, void *scratch) {
    const dots_job *const job = data;
    double complex *const products = scratch;
    for (int i = 0; i < job->nx * job->ny; i++)
        products[i] = 0;
    for (hb_box c = chunk_at(strip, strip.z0, CHUNK_BYTES); c.z0 < c.z1;
         c = chunk_at(strip, c.z1, CHUNK_BYTES)) {
        if (job->nx * job->ny == 1 && job->x[0] == job->y[0])
            products[0] += norm_chunk(job->x[0], c);
        else if (job->ny == 1)
            dot_chunk(job, c, 1, products);
        else
            dot_chunk(job, c, 2, products);
    }
}

// The threads' sums are added in a fixed order, so that a run repeats to the last bit.
static void dots(const hb_team *team, int nx, const hb_field *const *x, int ny,
                 const hb_field *const *y, double complex *products) {
    const int threads = hb_team_run(team, y[0]->layout, dots_task, &(dots_job){nx, ny, x, y});
    for (int i = 0; i < nx * ny; i++) {
        products[i] = 0;
        for (int thread = 0; thread < threads; thread++)
            products[i] += ((const double complex *)hb_team_scratch(team, thread))[i];
    }
}

typedef struct {
    int count;
    const hb_combination *sums;
    bool square;
} combine_job;

// Sets y to n of the terms, or adds them to y. Returns |y|^2 if `square`.
INLINE double combine_group(const hb_combination *job, hb_box chunk, int first, int n, bool add,
                            bool square) {
    row x[COMBINE_GROUP];
    cvec c[COMBINE_GROUP];
    for (int i = 0; i < n; i++) {
        x[i] = field_row(job->x[first + i], 0, 0);
        c[i] = (cvec){splat((real)creal(job->c[first + i])), splat((real)cimag(job->c[first + i]))};
    }
    const row y = field_row(job->y, 0, 0);
    const int64_t stride = job->y->layout->stride;
    const int64_t whole = chunk.x1 / LANES * LANES;
    const mask tail = counting_from(whole) < (real)chunk.x1;
    vec squares = {0};
    for (int64_t start = chunk.z0 * stride; start < chunk.z1 * stride; start += stride)
        for (int64_t at = start; at < start + chunk.x1; at += LANES) {
            cvec sum = add ? cload(y, at) : (cvec){{0}, {0}};
            for (int i = 0; i < n; i++)
                sum = i == 0 && !add ? cmul(c[i], cload(x[i], at))
                                     : cadd_product(sum, c[i], cload(x[i], at));
            cstore(y, at, sum);
            const vec size = sum.re * sum.re + sum.im * sum.im;
            if (square)
                squares += at < start + whole ? size : keep(tail, size);
        }
    return lane_sum(squares);
}

// The first group takes the odd terms, so that the rest are full.
INLINE double combine_chunk(const hb_combination *job, hb_box chunk, bool square) {
    const int lead = job->n == 0 ? 0 : (job->n - 1) % COMBINE_GROUP + 1;
    double sum = lead == 0   ? combine_group(job, chunk, 0, 0, false, square)
                 : lead == 1 ? combine_group(job, chunk, 0, 1, false, square)
                 : lead == 2 ? combine_group(job, chunk, 0, 2, false, square)
                 : lead == 3 ? combine_group(job, chunk, 0, 3, false, square)
                             : combine_group(job, chunk, 0, 4, false, square);
    for (int first = lead; first < job->n; first += COMBINE_GROUP)
        sum = combine_group(job, chunk, first, COMBINE_GROUP, true, square);
    return sum;
}

static void combine_task(const void *data, hb_box strip, void *scratch) {
    const combine_job *const job = data;
    double square = 0;
    const int64_t bytes = job->count == 1 ? CHUNK_BYTES : SMALL_CHUNK_BYTES;
    for (hb_box c = chunk_at(strip, strip.z0, bytes); c.z0 < c.z1; c = chunk_at(strip, c.z1, bytes))
        for (int i = 0; i < job->count; i++)
            if (job->square && i == job->count - 1)
                square += combine_chunk(&job->sums[i], c, true);
            else
                combine_chunk(&job->sums[i], c, false);
    *(double *)scratch = square;
}

static void combine(const hb_team *team, int count, const hb_combination *sums, double *square) {
    const int threads = hb_team_run(team, sums->y->layout, combine_task,
                                    &(combine_job){count, sums, square != NULL});
    if (!square)
        return;
    *square = 0;
    for (int thread = 0; thread < threads; thread++)
        *square += *(const double *)hb_team_scratch(team, thread);
}

typedef struct {
    double scale;
    const hb_field *x, *y;
    bool add;
} convert_job;

INLINE void convert_strip(const convert_job *job, hb_box strip, bool add) {
    const int64_t stride = job->y->layout->stride;
    const other_real *restrict const x_re = job->x->re;
    const other_real *restrict const x_im = job->x->im;
    real *restrict const y_re = job->y->re;
    real *restrict const y_im = job->y->im;
    const double scale = job->scale;
    const int64_t width = hb_round_up(strip.x1, HB_ROW_ALIGN);
    for (int64_t start = strip.z0 * stride; start < strip.z1 * stride; start += stride) {
#pragma omp simd
        for (int64_t at = start; at < start + width; at++) {
            y_re[at] = (real)(add ? y_re[at] + scale * x_re[at] : scale * x_re[at]);
            y_im[at] = (real)(add ? y_im[at] + scale * x_im[at] : scale * x_im[at]);
        }
    }
}

static void convert_task(const void *data, hb_box strip, void *scratch) {
    const convert_job *const job = data;
    (void)scratch;
    if (job->add)
        convert_strip(job, strip, true);
    else
        convert_strip(job, strip, false);
}

static void convert(const hb_team *team, double scale, const hb_field *x, bool add,
                    const hb_field *y) {
    hb_team_run(team, y->layout, convert_task, &(convert_job){scale, x, y, add});
}

#endif
