// Stages of the compact operator: product, residual and Jacobi sweeps.
#ifndef HB_KERNELS_TUNED_COMPACT_H
#define HB_KERNELS_TUNED_COMPACT_H

#include "kernels/tuned/pass.h"

// Outside the layer all entries are real, but for the diagonal of a medium with loss.
typedef enum { LOSSLESS, LOSSY, IN_LAYER } compact_case;

// The operator's planes and profiles, from the block's first node.
typedef struct {
    row mass;
    const real *cross;
    int64_t stride;
    row stretch[2], flux[2]; // by direction
    const real *damping[2];
} compact_terms;

INLINE compact_terms compact_terms_of(const hb_operator *a) {
    compact_terms c = {{a->mass->re, a->mass->im}, a->cross->re, a->mass->layout->stride};
    for (hb_direction d = HB_X; d <= HB_Z; d++) {
        c.stretch[d] = field_row(&a->profiles[d]->values, 0, HB_STRETCH);
        c.flux[d] = field_row(&a->profiles[d]->values, 0, HB_FLUX);
        c.damping[d] = real_row(&a->profiles[d]->values, 0, HB_DAMPING);
    }
    return c;
}

INLINE split_rows plain_rows(const compact_terms *c, int64_t x, int64_t z, const patch *u,
                             compact_case place) {
    const int64_t at = z * c->stride + x;
    const vec north_west = load(c->cross + at);
    const vec north_east = load(c->cross + at + 1);
    const vec south_west = load(c->cross + at + c->stride);
    const vec south_east = load(c->cross + at + c->stride + 1);
    const vec north = 1 - north_west - north_east;
    const vec south = 1 - south_west - south_east;
    const cvec diagonal = {2 + north + south - load(c->mass.re + at),
                           place == LOSSY ? -load(c->mass.im + at) : splat(0)};
    cvec above = cscale(north, u->at[0][1]);
    above = cadd_scaled(above, north_west, u->at[0][0]);
    above = cadd_scaled(above, north_east, u->at[0][2]);
    above = cadd_scaled(above, 1 - north_west - south_west, u->at[1][0]);
    cvec below = cscale(south, u->at[2][1]);
    below = cadd_scaled(below, south_west, u->at[2][0]);
    below = cadd_scaled(below, south_east, u->at[2][2]);
    below = cadd_scaled(below, 1 - north_east - south_east, u->at[1][2]);
    return (split_rows){diagonal, cadd(above, below)};
}

// The sum over a cell's three other nodes, as its mixed difference has them. The one across the
// cell is u->at[j][k].
INLINE cvec across_cell(const patch *u, int j, int k) {
    return csub(csub(u->at[j][k], u->at[1][k]), u->at[j][1]);
}

// Outside the grid the entries are zero, and u must be finite.
INLINE split_rows layer_rows(const compact_terms *c, int64_t x, int64_t z, const patch *u) {
    const int64_t at = z * c->stride + x;
    const cvec stretch_x = cload(c->stretch[HB_X], x);
    const cvec stretch_z = splat_entry(c->stretch[HB_Z], z);
    const cvec flux_x[2] = {cload(c->flux[HB_X], x), cload(c->flux[HB_X], x + 1)};
    cvec mass = {load(c->mass.re + at), c->mass.im ? load(c->mass.im + at) : splat(0)};
    mass.im += mass.re * (load(c->damping[HB_X] + x) + c->damping[HB_Z][z]);

    // The terms of the line itself, which are stretched by stretch_z.
    split_rows r = {
        cmul(stretch_z, csub(cadd(flux_x[0], flux_x[1]), cmul(stretch_x, mass))),
        cmul(stretch_z, cadd_product(cmul(flux_x[0], u->at[1][0]), flux_x[1], u->at[1][2]))};
    // Those of the edge and the two cells above it, and then below it, which share a flux_z.
    UNROLLED for (int j = 0; j < 2; j++) {
        const cvec flux_z = splat_entry(c->flux[HB_Z], z + j);
        const cvec west = cscale(load(c->cross + at + j * c->stride), flux_x[0]);
        const cvec east = cscale(load(c->cross + at + j * c->stride + 1), flux_x[1]);
        r.diagonal = cadd_product(r.diagonal, flux_z, csub(stretch_x, cadd(west, east)));
        const int other = 2 * j;
        cvec sum = cmul(stretch_x, u->at[other][1]);
        sum = cadd_product(sum, west, across_cell(u, other, 0));
        sum = cadd_product(sum, east, across_cell(u, other, 2));
        r.around = cadd_product(r.around, flux_z, sum);
    }
    return r;
}

INLINE split_rows compact_rows(const compact_terms *c, int64_t x, int64_t z, const patch *u,
                               compact_case place) {
    return place == IN_LAYER ? layer_rows(c, x, z, u) : plain_rows(c, x, z, u, place);
}

typedef struct {
    compact_terms terms;
    int64_t x, z;
    row u[3], b; // u above, on and below the line
    vec weight;
    real first, last;
} compact_line;

INLINE compact_line compact_begin(const line *l, stencil_form form) {
    compact_line c = {compact_terms_of(&l->pass->op),
                      l->x,
                      l->z,
                      .weight = splat(l->weight),
                      .first = (real)l->first,
                      .last = (real)l->last};
    if (form != PRODUCT)
        c.b = field_row(l->pass->b, l->x, l->z);
    if (form != FIRST_SWEEP) { // the line itself stands in for a row outside the grid
        const int64_t z = l->pass->grid->z0 + l->z;
        c.u[0] = l->in[z == 0 ? 0 : -1];
        c.u[1] = l->in[0];
        c.u[2] = l->in[z == l->pass->grid->global_nz - 1 ? 0 : 1];
    }
    return c;
}

INLINE patch load_patch(const compact_line *c, int64_t i, compact_case place) {
    patch u;
    UNROLLED for (int j = 0; j < 3; j++) {
        UNROLLED for (int k = 0; k < 3; k++) u.at[j][k] = cload(c->u[j], i + k - 1);
        if (place == IN_LAYER) {
            u.at[j][0] = ckeep(counting_from(i) != c->first, u.at[j][0]);
            u.at[j][2] = ckeep(counting_from(i) != c->last, u.at[j][2]);
        }
    }
    return u;
}

INLINE cvec compact_at(const compact_line *c, int64_t i, stencil_form form, compact_case place) {
    const patch near = form == FIRST_SWEEP ? (patch){0} : load_patch(c, i, place);
    const split_rows r = compact_rows(&c->terms, c->x + i, c->z, &near, place);
    const bool is_real = place == LOSSLESS;
    const cvec u = near.at[1][1];
    if (form == FIRST_SWEEP)
        return weighted_quotient(c->weight, cload(c->b, i), r.diagonal, is_real);
    if (form == SWEEP)
        return cadd_scaled(
            weighted_quotient(c->weight, cadd(cload(c->b, i), r.around), r.diagonal, is_real),
            1 - c->weight, u);
    const cvec product = csub(is_real ? cscale(r.diagonal.re, u) : cmul(r.diagonal, u), r.around);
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
    i = c.terms.mass.im ? compact_run(l, &c, i, plain_end, form, LOSSY)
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

static const stencil_stages COMPACT_STAGES = {compact_product, compact_residual, compact_sweep,
                                              compact_first_sweep};

#endif
