// Stages of the compact operator: product, residual and Jacobi sweeps.
#ifndef HB_KERNELS_TUNED_COMPACT_H
#define HB_KERNELS_TUNED_COMPACT_H

#include "kernels/tuned/pass.h"

// Outside the layer all entries are real, but for the diagonal of a medium with loss.
typedef enum { LOSSLESS, LOSSY, IN_LAYER } compact_case;

typedef struct {
    row u[3], b; // u above, on and below the line
    row mass;
    const real *cross[2]; // of the cells above and below
    vec weight;

    // The layer: along the line, and at its depth.
    row stretch_x, flux_x;
    const real *damping_x;
    cvec stretch_z, flux_z[2];
    vec damping_z;
    real first, last;
} compact_line;

INLINE cvec profile_value(const hb_field *profile, int64_t at, int which) {
    const row value = field_row(profile, at, which);
    return (cvec){splat(*value.re), splat(*value.im)};
}

INLINE compact_line compact_begin(const line *l, stencil_form form) {
    const hb_operator *const a = &l->pass->op;
    const hb_field *const along_x = &a->profiles[HB_X]->values;
    const hb_field *const along_z = &a->profiles[HB_Z]->values;
    compact_line c = {.mass = {(real *)real_row(a->mass, l->x, l->z), NULL},
                      .cross = {real_row(a->cross, l->x, l->z), real_row(a->cross, l->x, l->z + 1)},
                      .weight = splat(l->weight),
                      .stretch_x = field_row(along_x, l->x, HB_STRETCH),
                      .flux_x = field_row(along_x, l->x, HB_FLUX),
                      .damping_x = real_row(along_x, l->x, HB_DAMPING),
                      .stretch_z = profile_value(along_z, l->z, HB_STRETCH),
                      .flux_z = {profile_value(along_z, l->z, HB_FLUX),
                                 profile_value(along_z, l->z + 1, HB_FLUX)},
                      .damping_z = profile_value(along_z, l->z, HB_DAMPING).re,
                      .first = (real)l->first,
                      .last = (real)l->last};
    if (a->mass->im)
        c.mass = field_row(a->mass, l->x, l->z);
    if (form != PRODUCT)
        c.b = field_row(l->pass->b, l->x, l->z);
    if (form !=
        FIRST_SWEEP) { // a row outside the grid has entries of zero, and any finite row stands in
        const int64_t z = l->pass->grid->z0 + l->z;
        c.u[0] = l->in[z == 0 ? 0 : -1];
        c.u[1] = l->in[0];
        c.u[2] = l->in[z == l->pass->grid->global_nz - 1 ? 0 : 1];
    }
    return c;
}

// A row of the operator: its diagonal, and minus the sum of its other entries times u.
typedef struct {
    cvec diagonal, around;
} compact_row;

INLINE compact_row plain_row(const compact_line *c, int64_t i, bool with_u, compact_case place) {
    const vec north_west = load(c->cross[0] + i);
    const vec north_east = load(c->cross[0] + i + 1);
    const vec south_west = load(c->cross[1] + i);
    const vec south_east = load(c->cross[1] + i + 1);
    const vec north = 1 - north_west - north_east;
    const vec south = 1 - south_west - south_east;
    compact_row r = {.diagonal = {2 + north + south - load(c->mass.re + i)}};
    if (place == LOSSY)
        r.diagonal.im = -load(c->mass.im + i);
    if (!with_u)
        return r;
    cvec above = cscale(north, cload(c->u[0], i));
    above = cadd_scaled(above, north_west, cload(c->u[0], i - 1));
    above = cadd_scaled(above, north_east, cload(c->u[0], i + 1));
    above = cadd_scaled(above, 1 - north_west - south_west, cload(c->u[1], i - 1));
    cvec below = cscale(south, cload(c->u[2], i));
    below = cadd_scaled(below, south_west, cload(c->u[2], i - 1));
    below = cadd_scaled(below, south_east, cload(c->u[2], i + 1));
    below = cadd_scaled(below, 1 - north_east - south_east, cload(c->u[1], i + 1));
    r.around = cadd(above, below);
    return r;
}

// The sum over a cell's three other nodes, as its mixed difference has them. `side` is -1 or 1.
INLINE cvec across_cell(const compact_line *c, int64_t i, int line_of_u, int side, mask inside) {
    const cvec far = csub(cload(c->u[line_of_u], i + side), cload(c->u[1], i + side));
    return csub(ckeep(inside, far), cload(c->u[line_of_u], i));
}

INLINE compact_row layer_row(const compact_line *c, int64_t i, bool with_u) {
    const mask inside[2] = {counting_from(i) != c->first, counting_from(i) != c->last};
    const cvec stretch_x = cload(c->stretch_x, i);
    const cvec flux_x[2] = {cload(c->flux_x, i), cload(c->flux_x, i + 1)};
    cvec mass = {load(c->mass.re + i), c->mass.im ? load(c->mass.im + i) : splat(0)};
    mass.im += mass.re * (load(c->damping_x + i) + c->damping_z);

    // The terms of the line itself, which are stretched by stretch_z.
    compact_row r = {
        .diagonal = cmul(c->stretch_z, csub(cadd(flux_x[0], flux_x[1]), cmul(stretch_x, mass)))};
    if (with_u)
        r.around = cmul(c->stretch_z,
                        cadd_product(cmul(flux_x[0], ckeep(inside[0], cload(c->u[1], i - 1))),
                                     flux_x[1], ckeep(inside[1], cload(c->u[1], i + 1))));
    // Those of the edge and the two cells above it, and then below it, which share a flux_z.
    for (int j = 0; j < 2; j++) {
        const cvec west = cscale(load(c->cross[j] + i), flux_x[0]);
        const cvec east = cscale(load(c->cross[j] + i + 1), flux_x[1]);
        r.diagonal = cadd_product(r.diagonal, c->flux_z[j], csub(stretch_x, cadd(west, east)));
        if (!with_u)
            continue;
        const int other = 2 * j;
        cvec sum = cmul(stretch_x, cload(c->u[other], i));
        sum = cadd_product(sum, west, across_cell(c, i, other, -1, inside[0]));
        sum = cadd_product(sum, east, across_cell(c, i, other, 1, inside[1]));
        r.around = cadd_product(r.around, c->flux_z[j], sum);
    }
    return r;
}

// weight r / diagonal
INLINE cvec weighted_quotient(vec weight, cvec r, cvec diagonal, compact_case place) {
    if (place == LOSSLESS)
        return cscale(weight / diagonal.re, r);
    const vec scale = weight / (diagonal.re * diagonal.re + diagonal.im * diagonal.im);
    return cmul((cvec){scale * diagonal.re, -scale * diagonal.im}, r);
}

INLINE cvec compact_at(const compact_line *c, int64_t i, stencil_form form, compact_case place) {
    const bool with_u = form != FIRST_SWEEP;
    const compact_row r =
        place == IN_LAYER ? layer_row(c, i, with_u) : plain_row(c, i, with_u, place);
    if (form == FIRST_SWEEP)
        return weighted_quotient(c->weight, cload(c->b, i), r.diagonal, place);
    if (form == FIRST_RESIDUAL) // of u = weight b / diagonal
        return cadd_scaled(r.around, 1 - c->weight, cload(c->b, i));
    const cvec u = cload(c->u[1], i);
    if (form == SWEEP)
        return cadd_scaled(
            weighted_quotient(c->weight, cadd(cload(c->b, i), r.around), r.diagonal, place),
            1 - c->weight, u);
    const cvec product =
        csub(place == LOSSLESS ? cscale(r.diagonal.re, u) : cmul(r.diagonal, u), r.around);
    return form == PRODUCT ? product : csub(cload(c->b, i), product);
}

// The vectors from column i on that begin before `end`. Returns the next column.
INLINE int64_t compact_run(const line *l, const compact_line *c, int64_t i, int64_t end,
                           stencil_form form, compact_case place) {
    const row out = l->out;
    const row ahead = l->ahead;
    for (; i < end; i += LANES) {
        prefetch_row(ahead, i);
        cstore(out, i, compact_at(c, i, form, place));
    }
    return i;
}

INLINE void compact_stage(const line *l, stencil_form form) {
    const compact_line c = compact_begin(l, form);
    const hb_profile *const along_x = l->pass->op.profiles[HB_X];
    const hb_profile *const along_z = l->pass->op.profiles[HB_Z];
    const bool plain_line = l->z >= along_z->plain_begin && l->z < along_z->plain_end;
    const int64_t plain_begin = plain_line ? hb_min(along_x->plain_begin - l->x, l->end) : l->end;
    const int64_t plain_end = hb_min(along_x->plain_end - l->x - LANES + 1, l->end);
    int64_t i = compact_run(l, &c, l->begin, plain_begin, form, IN_LAYER);
    i = c.mass.im ? compact_run(l, &c, i, plain_end, form, LOSSY)
                  : compact_run(l, &c, i, plain_end, form, LOSSLESS);
    compact_run(l, &c, i, l->end, form, IN_LAYER);
    clear_fixed_output(l);
}

static void compact_product(const line *l) {
    compact_stage(l, PRODUCT);
}

static void compact_residual(const line *l) {
    compact_stage(l, RESIDUAL);
}

static void compact_sweep(const line *l) {
    compact_stage(l, SWEEP);
}

static void compact_first_sweep(const line *l) {
    compact_stage(l, FIRST_SWEEP);
}

static void compact_first_residual(const line *l) {
    compact_stage(l, FIRST_RESIDUAL);
}

static const stencil_stages COMPACT_STAGES = {compact_product, compact_residual, compact_sweep,
                                              compact_first_sweep, compact_first_residual};

#endif
