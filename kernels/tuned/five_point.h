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

// weight r / (4 - mass)
INLINE cvec damped_quotient(vec weight, cvec r, cvec mass, five_point_case place) {
    const vec d = 4 - mass.re;
    if (place == UNSHIFTED)
        return cscale(weight / d, r);
    const vec scale = weight / (d * d + mass.im * mass.im);
    return cmul((cvec){scale * d, scale * mass.im}, r);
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

    cvec result;
    if (form == FIRST_SWEEP) {
        result = damped_quotient(f->weight, cload(f->b, i), mass, place);
    } else {
        const cvec u = cload(f->centre, i);
        const cvec left = cload(f->centre, i - 1);
        const cvec right = cload(f->centre, i + 1);
        const cvec across = place == AT_BOUNDARY
                                ? cadd(cchoose(west, right, left), cchoose(east, left, right))
                                : cadd(left, right);
        const cvec around = cadd(across, cadd(cload(f->above, i), cload(f->below, i)));
        if (form == FIRST_RESIDUAL) { // of u = weight b / diagonal
            result = cadd_scaled(around, 1 - f->weight, cload(f->b, i));
        } else if (form == SWEEP) {
            result = damped_quotient(f->weight, cadd(cload(f->b, i), around), mass, place);
            result = cadd_scaled(result, 1 - f->weight, u);
        } else {
            // 4 - mass is not formed: in single precision it would lose most digits of a small kh.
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

static void five_point_first_residual(const line *l) {
    five_point_stage(l, FIRST_RESIDUAL);
}

static void five_point_sweep(const line *l) {
    five_point_stage(l, SWEEP);
}

static const stencil_stages FIVE_POINT_STAGES = {five_point_product, five_point_residual,
                                                 five_point_sweep, five_point_first_sweep,
                                                 five_point_first_residual};

#endif
