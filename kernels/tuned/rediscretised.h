// Stages of the rediscretised coarse operators.
#ifndef HB_KERNELS_TUNED_REDISCRETISED_H
#define HB_KERNELS_TUNED_REDISCRETISED_H

#include "kernels/tuned/five_point.h"

// The ghost values beyond boundary nodes `side`, whose neighbours in the grid are `inner`.
INLINE cvec ghost_of(const pass *p, cvec side, cvec inner, vec kh) {
    if (p->grid->dirichlet)
        return csub(cadd(side, side), inner);
    const vec c = 2 * kh * (1 - (real)p->e->scheme->ghost_term * kh * kh);
    return (cvec){inner.re - c * side.im, inner.im + c * side.re};
}

// Sets the ghost beyond column `side` of the line, from row z. Past a corner it is the mean of the
// two ghosts beside it.
INLINE void set_ghost_column(const line *l, int64_t z, int64_t side, int outward) {
    const pass *const p = l->pass;
    const row u = field_row(p->in, l->x, z);
    const cvec ghost = ghost_of(p, cload(u, side), cload(u, side - outward),
                                load(real_row(p->op.kh, l->x + side, z)));
    const bool corner = l->depth < 0;
    l->out.re[side + outward] = corner ? (ghost.re[0] + l->out.re[side]) / 2 : ghost.re[0];
    l->out.im[side + outward] = corner ? (ghost.im[0] + l->out.im[side]) / 2 : ghost.im[0];
}

// Copies the input and surrounds the grid with ghost nodes.
static void ghost_stage(const line *l) {
    const pass *const p = l->pass;
    const int inward = l->depth >= 0 ? 0 : p->grid->z0 + l->z < 0 ? 1 : -1;
    const int64_t z = l->z + inward;
    const row u = field_row(p->in, l->x, z);
    const row out = l->out;
    const int64_t end = l->end;
    if (inward) {
        const row inner = field_row(p->in, l->x, z + inward);
        const real *const kh = real_row(p->op.kh, l->x, z);
        for (int64_t i = l->begin; i < end; i += LANES)
            cstore(out, i, ghost_of(p, cload(u, i), cload(inner, i), load(kh + i)));
    } else {
        for (int64_t i = l->begin; i < end; i += LANES)
            cstore(out, i, cload(u, i));
    }
    if (l->first >= l->begin)
        set_ghost_column(l, z, l->first, -1);
    if (l->last < end)
        set_ghost_column(l, z, l->last, 1);
}

INLINE void put_rim_vector(const line *l, const five_point_line *f, int rim, int64_t i) {
    const vec column = counting_from(i);
    const mask near = (column < (real)(l->first + rim)) | (column > (real)(l->last - rim));
    const cvec narrow = cscale(f->weight, five_point_at(f, i, PRODUCT, AT_BOUNDARY));
    cstore(l->out, i, l->depth < rim ? narrow : cchoose(near, narrow, cload(l->out, i)));
}

// Replaces the results near the boundary by those of the 5-point operator.
static void put_rim(const line *l) {
    const int rim = (int)hb_max(l->pass->e->scheme->rim, l->pass->grid->dirichlet);
    if (rim == 0)
        return;
    const five_point_line f = five_point_begin(l, PRODUCT);
    int64_t inner_begin = 0;
    int64_t inner_end = 0;
    inner_vectors(l, rim, &inner_begin, &inner_end);
    for (int64_t i = l->begin; i < inner_begin; i += LANES)
        put_rim_vector(l, &f, rim, i);
    for (int64_t i = hb_max(inner_begin, hb_round_up(inner_end, LANES)); i < l->end; i += LANES)
        put_rim_vector(l, &f, rim, i);
}

INLINE vec scaled_weight(const line *l, const hb_quadrant *stencil, int dx, int dz) {
    return splat(l->weight * (real)hb_weight(stencil, dx, dz));
}

INLINE void cross_line(const line *l, int radius) {
    const real *const kh = real_row(l->pass->op.kh, l->x, l->z);
    const vec mass = scaled_weight(l, l->pass->e->scheme->mass, 0, 0);
    vec weights[MAX_REACH + 1];
    row rows[2 * MAX_REACH + 1];
    for (int d = 0; d <= radius; d++) {
        weights[d] = scaled_weight(l, l->pass->e->scheme->laplacian, d, 0);
        rows[radius - d] = l->in[-d];
        rows[radius + d] = l->in[d];
    }
    const row *const u = &rows[radius];
    const row out = l->out;
    for (int64_t i = 0, end = l->end; i < end; i += LANES) {
        cvec sum = cscale(weights[0] - mass * load(kh + i) * load(kh + i), cload(u[0], i));
        for (int d = 1; d <= radius; d++)
            sum = cadd_scaled(sum, weights[d], cadd(beside(u[0], i, d), above_below(u, i, d)));
        cstore(out, i, sum);
    }
}

static void cross_stage(const line *l) {
    const int radius = l->pass->e->scheme->radius;
    if (radius == 1)
        cross_line(l, 1);
    else if (radius == 2)
        cross_line(l, 2);
    else
        cross_line(l, 3);
    put_rim(l);
}

static void compact_stage(const line *l) {
    const real *const kh = real_row(l->pass->op.kh, l->x, l->z);
    vec a[3]; // for the centre, the edges and the corners
    vec b[3];
    for (int j = 0; j < 3; j++) {
        a[j] = scaled_weight(l, l->pass->e->scheme->laplacian, j > 0, j > 1);
        b[j] = scaled_weight(l, l->pass->e->scheme->mass, j > 0, j > 1);
    }
    const row u[3] = {l->in[-1], l->in[0], l->in[1]};
    const row out = l->out;
    for (int64_t i = 0, end = l->end; i < end; i += LANES) {
        const vec square = load(kh + i) * load(kh + i);
        const cvec edges = cadd(beside(u[1], i, 1), above_below(&u[1], i, 1));
        const cvec corners = cadd(beside(u[0], i, 1), beside(u[2], i, 1));
        cvec sum = cscale(a[0] - b[0] * square, cload(u[1], i));
        sum = cadd_scaled(sum, a[1] - b[1] * square, edges);
        cstore(out, i, cadd_scaled(sum, a[2] - b[2] * square, corners));
    }
    put_rim(l);
}

// With m = [1 28 70 28 1] and d = [-3 -4 14 -4 -3], the stencil is
//   (d_x m_z u + m_x (d_z u - m_z (kH)^2 u / 8)) / 2048.
// One plane at a time, so that the rows and weights fit the registers.
INLINE void tensor_plane(const line *l, const real *const u[5], real *restrict out) {
    const int64_t stride = l->pass->op.kh->layout->stride;
    const real *const kh = real_row(l->pass->op.kh, l->x, l->z); // zero outside the grid
    real *restrict const m = l->spare[0].re;
    real *restrict const d = l->spare[0].im;
    const int64_t end = l->end;
    for (int64_t i = -MARGIN; i < end + 2; i += LANES) {
        vec v[5];
        vec q[5];
        for (int j = 0; j < 5; j++) {
            const vec k = load(kh + (j - 2) * stride + i);
            v[j] = load(u[j] + i);
            q[j] = k * k * v[j];
        }
        const vec far = v[0] + v[4];
        const vec near = v[1] + v[3];
        const vec mass = q[0] + q[4] + 28 * (q[1] + q[3]) + 70 * q[2];
        store(m + i, far + 28 * near + 70 * v[2]);
        store(d + i, 14 * v[2] - 4 * near - 3 * far - 0.125F * mass);
    }
    for (int64_t i = 0; i < end; i += LANES) {
        const vec from_m = 14 * load(m + i) - 4 * (load(m + i - 1) + load(m + i + 1)) -
                           3 * (load(m + i - 2) + load(m + i + 2));
        const vec from_d = load(d + i - 2) + load(d + i + 2) +
                           28 * (load(d + i - 1) + load(d + i + 1)) + 70 * load(d + i);
        store(out + i, (from_m + from_d) * (1.0F / 2048));
    }
}

static void tensor_stage(const line *l) {
    const row *const u = l->in;
    const real *const re[5] = {u[-2].re, u[-1].re, u[0].re, u[1].re, u[2].re};
    const real *const im[5] = {u[-2].im, u[-1].im, u[0].im, u[1].im, u[2].im};
    tensor_plane(l, re, l->out.re);
    tensor_plane(l, im, l->out.im);
    put_rim(l);
}

#endif
