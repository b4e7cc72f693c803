// The 7-point operator on one row at a time. Galerkin's product uses it too.
#ifndef HB_KERNELS_TUNED_SEVEN_POINT_ROWS_H
#define HB_KERNELS_TUNED_SEVEN_POINT_ROWS_H

#include "kernels/tuned/planes.h"
#include "kernels/tuned/second_order.h"

// One of the stencil_forms, on the rows of one plane.
typedef struct {
    const hb_layout *grid;
    hb_operator op;
    real weight; // of a smoothing step or a scaled product
    hb_box rows; // at one depth
    column_span columns;
    plane above, centre, below; // of u, with a mirror image for one outside the grid
    plane b, kh, out;
} plane_job;

// Moves a job to the depth z of its rows.
INLINE void aim_at_depth(plane_job *job, const planes *u, int64_t z) {
    const planes kh = planes_of(job->op.kh);
    job->rows = hb_box_slice(job->rows, HB_Z, z, z + 1);
    job->kh = plane_at(&kh, z);
    job->above = plane_at(u, hb_mirrored(job->grid, HB_Z, z - 1));
    job->centre = plane_at(u, z);
    job->below = plane_at(u, hb_mirrored(job->grid, HB_Z, z + 1));
}

typedef struct {
    row above, centre, below, before, after, b, out;
    const real *kh;
    cvec shift;
    vec weight;
    real first, last, row_sides;
} seven_point_row;

INLINE int sides_of_row(const hb_layout *g, hb_index start) {
    return (hb_inset_along(g, HB_Y, start.y) == 0) + (hb_inset_along(g, HB_Z, start.z) == 0);
}

// All but its rows. They lie on so many sides along y and z.
INLINE seven_point_row seven_point_row_for(const hb_operator *op, column_span c, int sides) {
    return (seven_point_row){
        .shift = {splat((real)creal(op->shift)), splat((real)cimag(op->shift))},
        .first = (real)c.first,
        .last = (real)c.last,
        .row_sides = (real)sides};
}

INLINE cvec mass_at(const seven_point_row *r, int64_t i, region in) {
    const mask on_side = (counting_from(i) == r->first) | (counting_from(i) == r->last);
    return mass_of(load(r->kh + i), r->shift, r->row_sides + keep(on_side, splat(1)), in);
}

INLINE cvec diagonal_with(cvec mass) {
    return (cvec){6 - mass.re, -mass.im};
}

// The sum of the six neighbours.
INLINE cvec around_at(const seven_point_row *r, int64_t i, region in) {
    const cvec along = mirrored_beside(r->centre, i, counting_from(i) == r->first,
                                       counting_from(i) == r->last, in);
    return cadd(cadd(along, cadd(cload(r->before, i), cload(r->after, i))),
                cadd(cload(r->above, i), cload(r->below, i)));
}

INLINE cvec seven_point_at(const seven_point_row *r, int64_t i, stencil_form form, region in) {
    const cvec mass = mass_at(r, i, in);
    const cvec diagonal = diagonal_with(mass);
    if (form == FIRST_JACOBI)
        return weighted_quotient(r->weight, cload(r->b, i), diagonal, in);
    const cvec u = cload(r->centre, i);
    const cvec around = around_at(r, i, in);
    if (form == JACOBI)
        return cadd_scaled(weighted_quotient(r->weight, cadd(cload(r->b, i), around), diagonal, in),
                           1 - r->weight, u);
    const cvec product = product_of(6, mass, u, around, in);
    if (form == SCALED_PRODUCT)
        return cscale(r->weight, product);
    return form == RESIDUAL ? csub(cload(r->b, i), product) : product;
}

INLINE bool has_b(stencil_form form) {
    return form != PRODUCT && form != SCALED_PRODUCT;
}

// The vectors from column i on that begin before `end`. Returns the next column.
INLINE int64_t seven_point_run(const seven_point_row *r, int64_t i, int64_t end, stencil_form form,
                               region in) {
    for (; i < end; i += LANES)
        cstore(r->out, i, seven_point_at(r, i, form, in));
    return i;
}

// Row y of the job, into `out`.
INLINE void seven_point_on_row(const plane_job *job, int64_t y, stencil_form form, row out) {
    const hb_layout *const g = job->grid;
    const hb_index start = {.y = y, .z = job->rows.begin.z};
    const int sides = sides_of_row(g, start);
    const column_span c = job->columns;
    seven_point_row r = seven_point_row_for(&job->op, c, sides);
    r.above = row_in(job->above, y);
    r.centre = row_in(job->centre, y);
    r.below = row_in(job->below, y);
    r.before = row_in(job->centre, hb_mirrored(g, HB_Y, y - 1));
    r.after = row_in(job->centre, hb_mirrored(g, HB_Y, y + 1));
    r.b = has_b(form) ? row_in(job->b, y) : out;
    r.out = out;
    r.kh = row_in(job->kh, y).re;
    r.weight = splat(job->weight);
    int64_t inner_begin = 0;
    int64_t inner_end = 0;
    inner_columns(c, 1, sides == 0, &inner_begin, &inner_end);
    int64_t i = seven_point_run(&r, c.begin, inner_begin, form, BOUNDARY);
    i = interior_region(&job->op) == REAL_INTERIOR
            ? seven_point_run(&r, i, inner_end, form, REAL_INTERIOR)
            : seven_point_run(&r, i, inner_end, form, COMPLEX_INTERIOR);
    seven_point_run(&r, i, c.end, form, BOUNDARY);
    if (g->fixed)
        clear_fixed(out, g, start, c.begin, c.end);
}

INLINE void seven_point_on_plane(const plane_job *job, stencil_form form) {
    for (int64_t y = job->rows.begin.y; y < job->rows.end.y; y++)
        seven_point_on_row(job, y, form, row_in(job->out, y));
}

// A pass of one stage, from fields to a field. Those that a form lacks are NULL.
typedef struct {
    hb_operator op;
    double weight;
    const hb_field *b, *u, *out;
} field_job;

INLINE plane_job plane_job_for(const field_job *job, hb_box tile) {
    const hb_layout *const g = job->out->layout;
    return (plane_job){g, job->op, (real)job->weight, tile, columns_with_margin(g, 0)};
}

INLINE void seven_point_on_tile(const field_job *job, hb_box tile, stencil_form form) {
    const planes u = planes_of(form == FIRST_JACOBI ? job->b : job->u);
    const planes b = planes_of(has_b(form) ? job->b : job->u);
    const planes out = planes_of(job->out);
    plane_job one = plane_job_for(job, tile);
    for (int64_t z = tile.begin.z; z < tile.end.z; z++) {
        aim_at_depth(&one, &u, z);
        one.b = plane_at(&b, z);
        one.out = plane_at(&out, z);
        seven_point_on_plane(&one, form);
    }
}

#endif
