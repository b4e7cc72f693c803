// One row of the 5-point operator, as a stage of a pass. The coarse operators use it too.
#ifndef HB_KERNELS_TUNED_FIVE_POINT_H
#define HB_KERNELS_TUNED_FIVE_POINT_H

#include "kernels/tuned/second_order.h"
#include "kernels/tuned/stencil.h"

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
                         .weight = splat((real)p->weight),
                         .first = (real)l->first,
                         .last = (real)l->last,
                         .row_sides = l->inset == 0 ? 1 : 0};
    if (form != PRODUCT)
        f.b = field_row(p->b, l->x, l->z);
    if (form != FIRST_JACOBI) {
        const int64_t z = p->grid->origin.z + l->z;
        f.above = l->in[z == 0 ? 1 : -1];
        f.centre = l->in[0];
        f.below = l->in[z == p->grid->global.z - 1 ? -1 : 1];
    }
    return f;
}

INLINE cvec five_point_at(const five_point_line *f, int64_t i, stencil_form form, region in) {
    const mask west = counting_from(i) == f->first;
    const mask east = counting_from(i) == f->last;
    const vec sides = f->row_sides + keep(west | east, splat(1));
    const cvec mass = mass_of(load(f->kh + i), (cvec){f->shift_re, f->shift_im}, sides, in);
    const cvec diagonal = {4 - mass.re, -mass.im};
    if (form == FIRST_JACOBI)
        return weighted_quotient(f->weight, cload(f->b, i), diagonal, in);
    const cvec u = cload(f->centre, i);
    const cvec around = cadd(mirrored_beside(f->centre, i, west, east, in),
                             cadd(cload(f->above, i), cload(f->below, i)));
    if (form == JACOBI)
        return cadd_scaled(weighted_quotient(f->weight, cadd(cload(f->b, i), around), diagonal, in),
                           1 - f->weight, u);
    const cvec product = product_of(4, mass, u, around, in);
    return form == RESIDUAL ? csub(cload(f->b, i), product) : product;
}

// The vectors from column i on that begin before `end`. Returns the next column.
INLINE int64_t five_point_run(row out, const five_point_line *f, int64_t i, int64_t end,
                              stencil_form form, region in) {
    for (; i < end; i += LANES)
        cstore(out, i, five_point_at(f, i, form, in));
    return i;
}

INLINE void stencil_stage(const line *l, stencil_form form) {
    const five_point_line f = five_point_begin(l, form);
    int64_t inner_begin = 0;
    int64_t inner_end = 0;
    inner_vectors(l, 1, &inner_begin, &inner_end);
    int64_t i = five_point_run(l->out, &f, l->begin, inner_begin, form, BOUNDARY);
    i = interior_region(&l->pass->op) == REAL_INTERIOR
            ? five_point_run(l->out, &f, i, inner_end, form, REAL_INTERIOR)
            : five_point_run(l->out, &f, i, inner_end, form, COMPLEX_INTERIOR);
    five_point_run(l->out, &f, i, l->end, form, BOUNDARY);
    clear_fixed_output(l);
}

#endif
