// Stages of the 5-point operator: product, residual and Jacobi sweeps.
#ifndef HB_KERNELS_TUNED_FIVE_POINT_H
#define HB_KERNELS_TUNED_FIVE_POINT_H

#include "kernels/tuned/pass.h"

// Only vectors that touch the boundary pay for it.
typedef enum { UNSHIFTED, SHIFTED, AT_BOUNDARY } five_point_case;

typedef struct {
    row above, centre, below, b;
    const real *kh;
    vec shift_re, shift_im, weight;
    real first, last, row_sides;
} five_point_line;

INLINE five_point_line five_point_begin(const line *l, stencil_form form) {
    const pass *const p = l->pass;
    five_point_line f = {.kh = real_row(p->op.kh, l->x, l->z),
                         .shift_re = splat((real)creal(p->op.shift)),
                         .shift_im = splat((real)cimag(p->op.shift)),
                         .weight = splat(l->weight),
                         .first = (real)l->first,
                         .last = (real)l->last,
                         .row_sides = l->depth == 0 ? 1 : 0};
    if (form != PRODUCT)
        f.b = field_row(p->b, l->x, l->z);
    if (form != FIRST_SWEEP) {
        const int64_t z = p->grid->z0 + l->z;
        f.above = l->in[z == 0 ? 1 : -1];
        f.centre = l->in[0];
        f.below = l->in[z == p->grid->global_nz - 1 ? -1 : 1];
    }
    return f;
}

// The diagonal is 4 - mass. This is what lying on so many sides adds to the mass's imaginary part.
INLINE vec absorption(vec kh, vec sides) {
    return 2 * sides * kh;
}

// For a u that is zero outside the grid. `sides` counts those that each node lies on, by direction.
INLINE split_rows five_point_rows(vec kh, cvec shift, const patch *u, const vec sides[2],
                                  five_point_case place) {
    const vec square = kh * kh;
    const cvec along = cadd(u->at[1][0], u->at[1][2]);
    const cvec down = cadd(u->at[0][1], u->at[2][1]);
    if (place == UNSHIFTED)
        return (split_rows){{4 - square}, cadd(along, down)};
    const cvec diagonal = {4 - shift.re * square, -shift.im * square};
    if (place == SHIFTED)
        return (split_rows){diagonal, cadd(along, down)};
    return (split_rows){{diagonal.re, diagonal.im - absorption(kh, sides[HB_X] + sides[HB_Z])},
                        cadd_scaled(cscale(1 + sides[HB_X], along), 1 + sides[HB_Z], down)};
}

INLINE cvec five_point_at(const five_point_line *f, int64_t i, stencil_form form,
                          five_point_case place) {
    const vec kh = load(f->kh + i);
    const vec square = kh * kh;
    cvec mass = {square, {0}};
    if (place != UNSHIFTED)
        mass = (cvec){f->shift_re * square, f->shift_im * square};
    const mask west = counting_from(i) == f->first;
    const mask east = counting_from(i) == f->last;
    const vec sides = f->row_sides + keep(west | east, splat(1));
    if (place == AT_BOUNDARY)
        mass.im += absorption(kh, sides);

    const cvec diagonal = {4 - mass.re, -mass.im};
    cvec result;
    if (form == FIRST_SWEEP) {
        result = weighted_quotient(f->weight, cload(f->b, i), diagonal, place == UNSHIFTED);
    } else {
        const cvec u = cload(f->centre, i);
        const cvec left = cload(f->centre, i - 1);
        const cvec right = cload(f->centre, i + 1);
        const cvec across = place == AT_BOUNDARY
                                ? cadd(cchoose(west, right, left), cchoose(east, left, right))
                                : cadd(left, right);
        const cvec around = cadd(across, cadd(cload(f->above, i), cload(f->below, i)));
        if (form == SWEEP) {
            result = weighted_quotient(f->weight, cadd(cload(f->b, i), around), diagonal,
                                       place == UNSHIFTED);
            result = cadd_scaled(result, 1 - f->weight, u);
        } else {
            // The diagonal is not used: in single precision it would lose most digits of a small
            // kh.
            const cvec laplacian = csub(cscale(splat(4), u), around);
            result = place == UNSHIFTED ? cadd_scaled(laplacian, -mass.re, u)
                                        : cadd_product(laplacian, (cvec){-mass.re, -mass.im}, u);
            if (form == RESIDUAL)
                result = csub(cload(f->b, i), result);
        }
    }
    return result;
}

INLINE int64_t five_point_inside(const line *l, const five_point_line *f, int64_t i, int64_t end,
                                 stencil_form form, five_point_case place) {
    const row out = l->out;
    const row ahead = l->ahead;
    for (; i < end; i += LANES) {
        prefetch_row(ahead, i);
        cstore(out, i, five_point_at(f, i, form, place));
    }
    return i;
}

INLINE void five_point_stage(const line *l, stencil_form form) {
    const five_point_line f = five_point_begin(l, form);
    const row out = l->out;
    int64_t inner_begin = 0;
    int64_t inner_end = 0;
    inner_vectors(l, 1, &inner_begin, &inner_end);
    int64_t i = l->begin;
    for (; i < inner_begin; i += LANES)
        cstore(out, i, five_point_at(&f, i, form, AT_BOUNDARY));
    i = l->pass->op.shift == 1 ? five_point_inside(l, &f, i, inner_end, form, UNSHIFTED)
                               : five_point_inside(l, &f, i, inner_end, form, SHIFTED);
    for (; i < l->end; i += LANES)
        cstore(out, i, five_point_at(&f, i, form, AT_BOUNDARY));
    clear_fixed_output(l);
}

static void five_point_product(const line *l) {
    five_point_stage(l, PRODUCT);
}

static void five_point_residual(const line *l) {
    five_point_stage(l, RESIDUAL);
}

static void five_point_first_sweep(const line *l) {
    five_point_stage(l, FIRST_SWEEP);
}

static void five_point_sweep(const line *l) {
    five_point_stage(l, SWEEP);
}

static const stencil_stages FIVE_POINT_STAGES = {five_point_product, five_point_residual,
                                                 five_point_sweep, five_point_first_sweep};

#endif
