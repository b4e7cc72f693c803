// A separable coarse operator in 3D, as kernels/separable.h defines it. Its 125 or 343 entries come
// down to three short passes over a row, one for each axis:
//
//     along z   p = M_z u      q = (D_z - shift M_z K^2 - i S_z K) u     t = M_z K u
//     along y   p := M_y p     q := D_y p + M_y q - i S_y t              t := M_y t
//     along x                  y  = D_x p + M_x q - i S_x t
//
// S is zero away from the sides, so only the region BOUNDARY takes those terms, and works out t.
#ifndef HB_KERNELS_TUNED_SEPARABLE_3D_H
#define HB_KERNELS_TUNED_SEPARABLE_3D_H

#include "kernels/tuned/planes.h"
#include "kernels/tuned/second_order.h"

#include <string.h>

enum { WIDTH = HB_SEPARABLE_WIDTH };

typedef struct {
    row p, q, t;
} partial_rows;

// A row of M, D and S, from the neighbour at -radius on.
typedef struct {
    real mass[WIDTH], stiffness[WIDTH], side[WIDTH];
} axis_factors;

typedef struct {
    const hb_coarse_operator *e;
    const hb_field *x, *y;
} coarse_job;

INLINE axis_factors factors_of(const hb_axis_row *own, int radius) {
    axis_factors f = {{0}};
    for (int j = 0; j <= 2 * radius; j++) {
        f.mass[j] = (real)own->mass[HB_SEPARABLE_RADIUS - radius + j];
        f.stiffness[j] = (real)own->stiffness[HB_SEPARABLE_RADIUS - radius + j];
        f.side[j] = (real)own->side[HB_SEPARABLE_RADIUS - radius + j];
    }
    return f;
}

INLINE axis_factors factors_along(const coarse_job *job, hb_axis axis, int64_t index, int radius) {
    const int64_t global = job->y->layout->origin.at[axis] + index;
    return factors_of(hb_axis_row_at(&job->e->separable->axes[axis], global), radius);
}

// sum - i factor t
INLINE cvec add_side_term(cvec sum, vec factor, cvec t) {
    return (cvec){sum.re + factor * t.im, sum.im - factor * t.re};
}

// A row of u and of kh, and the way to the same row at each depth that the stencil reads.
typedef struct {
    row u;
    const real *kh;
    int64_t offsets[WIDTH];
    axis_factors factors;
    cvec shift;
} depth_pass;

// Each of the three takes the vectors from column i on that begin before `end`, and returns the
// next column.
INLINE int64_t along_z(const depth_pass *d, partial_rows out, int64_t i, int64_t end, int radius,
                       region in) {
    for (; i < end; i += LANES) {
        cvec p = {{0}, {0}};
        cvec q = p;
        cvec t = p;
        UNROLLED for (int j = 0; j <= 2 * radius; j++) {
            const cvec u = cload(d->u, d->offsets[j] + i);
            const vec kh = load(d->kh + d->offsets[j] + i);
            const vec mass = splat(d->factors.mass[j]);
            const vec weighted = mass * kh;
            p = cadd_scaled(p, mass, u);
            if (in == REAL_INTERIOR) {
                q = cadd_scaled(q, d->factors.stiffness[j] - weighted * kh, u);
                continue;
            }
            const vec k_term = weighted * kh;
            cvec entry = {d->factors.stiffness[j] - d->shift.re * k_term, -d->shift.im * k_term};
            if (in == BOUNDARY) {
                entry.im -= d->factors.side[j] * kh;
                t = cadd_scaled(t, weighted, u);
            }
            q = cadd_product(q, entry, u);
        }
        cstore(out.p, i, p);
        cstore(out.q, i, q);
        if (in == BOUNDARY)
            cstore(out.t, i, t);
    }
    return i;
}

// The rows before it lie at these offsets from `from`.
INLINE int64_t along_y(partial_rows from, const int64_t *offsets, const axis_factors *f,
                       partial_rows out, int64_t i, int64_t end, int radius, region in) {
    for (; i < end; i += LANES) {
        cvec p = {{0}, {0}};
        cvec q_of_p = p;
        cvec q = p;
        cvec t = p;
        UNROLLED for (int j = 0; j <= 2 * radius; j++) {
            const cvec old_p = cload(from.p, offsets[j] + i);
            p = cadd_scaled(p, splat(f->mass[j]), old_p);
            q_of_p = cadd_scaled(q_of_p, splat(f->stiffness[j]), old_p);
            q = cadd_scaled(q, splat(f->mass[j]), cload(from.q, offsets[j] + i));
            if (in == BOUNDARY) {
                const cvec old_t = cload(from.t, offsets[j] + i);
                t = cadd_scaled(t, splat(f->mass[j]), old_t);
                q = add_side_term(q, splat(f->side[j]), old_t);
            }
        }
        cstore(out.p, i, p);
        cstore(out.q, i, cadd(q, q_of_p));
        if (in == BOUNDARY)
            cstore(out.t, i, t);
    }
    return i;
}

// Near the sides each column has factors of its own, which lie in these rows.
typedef struct {
    axis_factors interior;
    real *mass[WIDTH], *stiffness[WIDTH], *side[WIDTH];
} column_factors;

INLINE int64_t along_x(partial_rows from, const column_factors *f, row out, int64_t i, int64_t end,
                       int radius, region in) {
    for (; i < end; i += LANES) {
        cvec from_p = {{0}, {0}};
        cvec from_q = from_p;
        UNROLLED for (int j = 0; j <= 2 * radius; j++) {
            const bool own = in == BOUNDARY;
            const vec mass = own ? load(f->mass[j] + i) : splat(f->interior.mass[j]);
            const vec stiffness = own ? load(f->stiffness[j] + i) : splat(f->interior.stiffness[j]);
            from_p = cadd_scaled(from_p, stiffness, cload(from.p, i + j - radius));
            from_q = cadd_scaled(from_q, mass, cload(from.q, i + j - radius));
            if (own)
                from_p = add_side_term(from_p, load(f->side[j] + i), cload(from.t, i + j - radius));
        }
        cstore(out, i, cadd(from_p, from_q));
    }
    return i;
}

INLINE column_factors take_column_factors(const coarse_job *job, real **scratch, int radius) {
    const hb_layout *const g = job->y->layout;
    column_factors f = {factors_of(&job->e->separable->axes[HB_X].interior, radius)};
    for (int j = 0; j <= 2 * radius; j++) {
        const row two = take_row(scratch, g->size.x);
        f.mass[j] = two.re;
        f.stiffness[j] = two.im;
        f.side[j] = take_row(scratch, g->size.x).re;
    }
    for (int64_t i = 0; i < g->size.x; i++) {
        const axis_factors own = factors_along(job, HB_X, i, radius);
        for (int j = 0; j <= 2 * radius; j++) {
            f.mass[j][i] = own.mass[j];
            f.stiffness[j][i] = own.stiffness[j];
            f.side[j][i] = own.side[j];
        }
    }
    return f;
}

// A thread's rows. The ring has the latest that have been through z, `pitch` apart.
typedef struct {
    const coarse_job *job;
    partial_rows ring, through_y;
    int64_t pitch;
    column_factors columns;
} separable_work;

// Values of t that are not worked out are still multiplied by zeros, so they must be numbers.
static inline partial_rows take_partial_rows(real **scratch, int64_t width) {
    const partial_rows taken = {take_row(scratch, width), take_row(scratch, width),
                                take_row(scratch, width)};
    memset(taken.t.re - ROW_SLACK, 0, 2 * (size_t)scratch_pitch(width) * sizeof(real));
    return taken;
}

INLINE int64_t place_in_ring(const separable_work *w, int64_t y) {
    return (y + WIDTH) % WIDTH * w->pitch;
}

// The vectors whose nodes all lie beyond the rows of their own near the sides.
INLINE void inner_separable(const hb_layout *g, column_span c, hb_index start, int64_t *begin,
                            int64_t *end) {
    const int64_t inset =
        hb_min(hb_inset_along(g, HB_Y, start.y), hb_inset_along(g, HB_Z, start.z));
    inner_columns(c, HB_SEPARABLE_RADIUS, inset >= HB_SEPARABLE_RADIUS, begin, end);
}

INLINE void take_through_z(const separable_work *w, depth_pass d, hb_index start, int radius) {
    const hb_layout *const g = w->job->y->layout;
    const column_span c = columns_with_margin(g, radius);
    const int64_t place = place_in_ring(w, start.y);
    const partial_rows out = {moved(w->ring.p, place), moved(w->ring.q, place),
                              moved(w->ring.t, place)};
    d.u = moved(d.u, hb_offset(g, start));
    d.kh += hb_offset(g, start);
    int64_t begin = 0;
    int64_t end = 0;
    inner_separable(g, c, start, &begin, &end);
    int64_t i = along_z(&d, out, c.begin, begin, radius, BOUNDARY);
    i = interior_region(&w->job->e->coarse) == REAL_INTERIOR
            ? along_z(&d, out, i, end, radius, REAL_INTERIOR)
            : along_z(&d, out, i, end, radius, COMPLEX_INTERIOR);
    along_z(&d, out, i, c.end, radius, BOUNDARY);
}

// A neighbour outside the grid has zero factors, and any row will do for it.
INLINE void finish_row(const separable_work *w, hb_index start, int radius) {
    const hb_field *const y = w->job->y;
    const hb_layout *const g = y->layout;
    const axis_factors f = factors_along(w->job, HB_Y, start.y, radius);
    int64_t offsets[WIDTH];
    for (int j = 0; j <= 2 * radius; j++) {
        const int64_t other = start.y + j - radius;
        offsets[j] = place_in_ring(w, hb_inset_along(g, HB_Y, other) < 0 ? start.y : other);
    }
    const partial_rows sums = w->through_y;
    column_span c = columns_with_margin(g, radius);
    int64_t begin = 0;
    int64_t end = 0;
    inner_separable(g, c, start, &begin, &end);
    int64_t i = along_y(w->ring, offsets, &f, sums, c.begin, begin, radius, BOUNDARY);
    i = along_y(w->ring, offsets, &f, sums, i, end, radius, REAL_INTERIOR);
    along_y(w->ring, offsets, &f, sums, i, c.end, radius, BOUNDARY);
    continue_row(sums.p, c, radius, false);
    continue_row(sums.q, c, radius, false);
    continue_row(sums.t, c, radius, false);

    const row out = moved((row){y->re, y->im}, hb_offset(g, start));
    c = columns_with_margin(g, 0);
    inner_columns(c, HB_SEPARABLE_RADIUS, true, &begin, &end);
    i = along_x(sums, &w->columns, out, 0, begin, radius, BOUNDARY);
    i = along_x(sums, &w->columns, out, i, end, radius, REAL_INTERIOR);
    along_x(sums, &w->columns, out, i, c.end, radius, BOUNDARY);
    if (g->fixed)
        clear_fixed(out, g, start, 0, c.end);
}

INLINE void separable_tile_of(const coarse_job *job, hb_box tile, real *scratch, int radius) {
    const hb_layout *const g = job->y->layout;
    const double complex shift = job->e->coarse.shift;
    separable_work w = {job, take_partial_rows(&scratch, g->size.x),
                        .pitch = 6 * scratch_pitch(g->size.x)};
    for (int j = 1; j < WIDTH; j++)
        take_partial_rows(&scratch, g->size.x);
    w.through_y = take_partial_rows(&scratch, g->size.x);
    w.columns = take_column_factors(job, &scratch, radius);
    for (int64_t z = tile.begin.z; z < tile.end.z; z++) {
        depth_pass d = {{job->x->re, job->x->im},
                        job->e->coarse.kh->re,
                        .factors = factors_along(job, HB_Z, z, radius),
                        .shift = {splat((real)creal(shift)), splat((real)cimag(shift))}};
        for (int j = 0; j <= 2 * radius; j++)
            d.offsets[j] =
                hb_inset_along(g, HB_Z, z + j - radius) < 0 ? 0 : (j - radius) * g->stride.z;
        for (int64_t y = tile.begin.y - radius; y < tile.end.y + radius; y++) {
            if (hb_inset_along(g, HB_Y, y) >= 0)
                take_through_z(&w, d, (hb_index){.y = y, .z = z}, radius);
            if (y - radius >= tile.begin.y)
                finish_row(&w, (hb_index){.y = y - radius, .z = z}, radius);
        }
    }
}

static void separable_tile(const void *data, hb_box tile, real *scratch) {
    const coarse_job *const job = data;
    if (job->e->stencil->radius == 2)
        separable_tile_of(job, tile, scratch, 2);
    else
        separable_tile_of(job, tile, scratch, HB_SEPARABLE_RADIUS);
}

#endif
