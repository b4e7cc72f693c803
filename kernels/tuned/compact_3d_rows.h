// The compact 27-point operator on one row at a time.
//
// Where its entries are constant, they depend only on along how many axes a node lies apart. So the
// nine rows are first weighed and added in whole vectors, twice: for the nodes of their own column,
// and for those of the columns beside it. The second sum is then shifted in registers.
#ifndef HB_KERNELS_TUNED_COMPACT_3D_ROWS_H
#define HB_KERNELS_TUNED_COMPACT_3D_ROWS_H

#include "kernels/stencils/compact_3d.h"
#include "kernels/tuned/stencil_3d.h"

// Minus the constant entries, for the nodes that lie apart along one, two and three axes.
typedef struct {
    real faces, edges, corners;
} neighbour_weights;

INLINE real neighbour_weight(int apart) {
    return -(real)hb_laplacian_entry(apart, HB_CROSS_3D, HB_TRIPLE_3D);
}

// The two sums at the vector that comes next, and the second also at the one before it.
typedef struct {
    cvec own, beside, behind;
} row_walk;

INLINE void weigh_rows(row_walk *walk, const near_rows *near, int64_t i, neighbour_weights w) {
    const column_pair at = columns_at(near, i);
    const cvec nearest = sum_of_nearest_rows(near, at);
    const cvec diagonal =
        cadd(cadd(near_vector(near, at, 0, -1, -1), near_vector(near, at, 0, 1, -1)),
             cadd(near_vector(near, at, 0, -1, 1), near_vector(near, at, 0, 1, 1)));
    const cvec middle = cscale(splat(w.faces), near_vector(near, at, 0, 0, 0));
    walk->behind = walk->beside;
    walk->own = cadd_scaled(cscale(splat(w.faces), nearest), splat(w.edges), diagonal);
    walk->beside =
        cadd_scaled(cadd_scaled(middle, splat(w.edges), nearest), splat(w.corners), diagonal);
}

INLINE row_walk begin_weighing(const near_rows *near, int64_t i, neighbour_weights w) {
    row_walk walk = {0};
    weigh_rows(&walk, near, i - LANES, w);
    weigh_rows(&walk, near, i, w);
    return walk;
}

// What each of three columns adds to a vector of nodes in the middle one.
typedef struct {
    cvec west, own, east;
} three_columns;

INLINE three_columns weigh_on(row_walk *walk, const near_rows *near, int64_t i,
                              neighbour_weights w) {
    const cvec west = one_back(walk->behind, walk->beside);
    const cvec own = walk->own;
    weigh_rows(walk, near, i + LANES, w);
    return (three_columns){west, own, one_on(walk->behind, walk->beside)};
}

// The mass on one row. Outside the region BOUNDARY it is real, and no node lies on a side.
typedef struct {
    row mass;
    int64_t inner_begin, inner_end;
} diagonal_row;

INLINE diagonal_row diagonal_row_of(const hb_operator *a, hb_index start, column_span c) {
    const hb_box box = a->lossless;
    const int64_t begin = hb_max(hb_max(box.begin.x, c.first + 1), c.begin);
    return (diagonal_row){row_at_offset(a->mass, hb_offset(a->mass->layout, start)),
                          holds_row(box, start) ? hb_min(begin, c.end) : c.end,
                          hb_min(hb_min(box.end.x, c.last) - LANES + 1, c.end)};
}

// One row of a product or a residual. Unlike a ring's rows, a field's have no mirror images.
typedef struct {
    near_rows u, gamma;
    diagonal_row diagonal;
    row b, out;
    real first, last;
} product_row;

// Lanes on a side take the column on their other side twice.
INLINE three_columns mirrored_columns(const product_row *r, int64_t i, three_columns c, region in) {
    if (in != BOUNDARY)
        return c;
    return (three_columns){cchoose(counting_from(i) == r->first, c.east, c.west), c.own,
                           cchoose(counting_from(i) == r->last, c.west, c.east)};
}

INLINE cvec times_gamma(const product_row *r, int64_t i, int dx, int dy, int dz) {
    return cscale(load(r->gamma.at[1 + dz][1 + dy] + i + dx),
                  near_vector(&r->u, columns_at(&r->u, i), dx, dy, dz));
}

// The part of the constant entries that does not come from E1.
INLINE neighbour_weights far_weights(void) {
    return (neighbour_weights){neighbour_weight(1) - 1, neighbour_weight(2), neighbour_weight(3)};
}

INLINE cvec product_at(const product_row *r, row_walk *walk, int64_t i, region in) {
    const vec gamma = load(r->gamma.at[1][1] + i);
    three_columns c = weigh_on(walk, &r->u, i, far_weights());
    const cvec across = cadd(cadd(times_gamma(r, i, 0, -1, 0), times_gamma(r, i, 0, 1, 0)),
                             cadd(times_gamma(r, i, 0, 0, -1), times_gamma(r, i, 0, 0, 1)));
    c.west = cadd_scaled(c.west, gamma, times_gamma(r, i, -1, 0, 0));
    c.east = cadd_scaled(c.east, gamma, times_gamma(r, i, 1, 0, 0));
    c = mirrored_columns(r, i, c, in);
    const cvec around = cadd(cadd_scaled(c.own, gamma, across), cadd(c.west, c.east));
    const cvec u = near_vector(&r->u, columns_at(&r->u, i), 0, 0, 0);
    const vec square = gamma * gamma;
    const vec diagonal = square * (6 - load(r->diagonal.mass.re + i)) - (neighbour_weight(0) + 6);
    const cvec real_part = csub(cscale(diagonal, u), around);
    if (in != BOUNDARY)
        return real_part;
    const vec loss = square * load(r->diagonal.mass.im + i);
    return (cvec){real_part.re + loss * u.im, real_part.im - loss * u.re};
}

INLINE void store_result(const product_row *r, int64_t i, stencil_form form, cvec product) {
    cstore(r->out, i, form == RESIDUAL ? csub(cload(r->b, i), product) : product);
}

// The vectors from column i on that begin before `end`. Returns the next column.
INLINE int64_t product_run(const product_row *r, row_walk *walk, int64_t i, int64_t end,
                           stencil_form form, region in) {
    for (; i < end; i += LANES)
        store_result(r, i, form, product_at(r, walk, i, in));
    return i;
}

INLINE void unstretched_row(const product_row *r, int64_t end, stencil_form form) {
    row_walk walk = begin_weighing(&r->u, 0, far_weights());
    int64_t i = product_run(r, &walk, 0, r->diagonal.inner_begin, form, BOUNDARY);
    i = product_run(r, &walk, i, r->diagonal.inner_end, form, REAL_INTERIOR);
    product_run(r, &walk, i, end, form, BOUNDARY);
}

// Under a thin layer the operator is K on one sum over the nine rows plus S on another, where K is
// the stretched T along x, and S the stretch there. These are a row's factors in those sums: for u,
// and for the part of E1, which is for gamma u.
typedef struct {
    cvec under_k, under_s, near_under_k, near_under_s;
} row_factors;

INLINE cvec splat_complex(double complex value) {
    return (cvec){splat((real)creal(value)), splat((real)cimag(value))};
}

static inline row_factors factors_of_row(const hb_operator *a, hb_index start, int dy, int dz) {
    const hb_symmetric_sums e = hb_stretched_sums(a, start, (hb_index){.y = dy, .z = dz}, HB_Y);
    return (row_factors){splat_complex(HB_TRIPLE_3D * e.at[2] - HB_CROSS_3D * e.at[1]),
                         splat_complex(-HB_CROSS_3D * e.at[2]), splat_complex(e.at[0]),
                         splat_complex(e.at[1])};
}

INLINE cvec stretched_product_at(const product_row *r, const row_factors f[9], const hb_profile *x,
                                 int64_t i) {
    const vec gamma = load(r->gamma.at[1][1] + i);
    const cvec own = cscale(gamma, times_gamma(r, i, 0, 0, 0));
    const cvec mass = cmul(f[4].near_under_k, cload(r->diagonal.mass, i));
    cvec under_s = cmul((cvec){-mass.re, -mass.im}, own);
    cvec under_k[3];
    for (int dx = -1; dx <= 1; dx++)
        under_k[1 + dx] = cmul(f[4].near_under_k, cscale(gamma, times_gamma(r, i, dx, 0, 0)));
    for (int j = 0; j < 9; j++) {
        const int dy = j % 3 - 1;
        const int dz = j / 3 - 1;
        const column_pair at = columns_at(&r->u, i);
        for (int dx = -1; dx <= 1; dx++)
            under_k[1 + dx] =
                cadd_product(under_k[1 + dx], f[j].under_k, near_vector(&r->u, at, dx, dy, dz));
        under_s = cadd_product(under_s, f[j].under_s, near_vector(&r->u, at, 0, dy, dz));
        under_s =
            cadd_product(under_s, f[j].near_under_s, cscale(gamma, times_gamma(r, i, 0, dy, dz)));
    }
    const three_columns k =
        mirrored_columns(r, i, (three_columns){under_k[0], under_k[1], under_k[2]}, BOUNDARY);
    const row flux = field_row(&x->values, i, HB_FLUX);
    cvec sum = cmul(cload(field_row(&x->values, i, HB_STRETCH), 0), under_s);
    sum = cadd_product(sum, cload(flux, 0), csub(k.own, k.west));
    return cadd_product(sum, cload(flux, 1), csub(k.own, k.east));
}

// Only direct solvers take a thin layer, and beside them its cost does not count. So all nodes take
// the same code.
static inline void stretched_row(const product_row *r, const hb_operator *a, hb_index start,
                                 int64_t end, stencil_form form) {
    row_factors factors[9];
    for (int j = 0; j < 9; j++)
        factors[j] = factors_of_row(a, start, j % 3 - 1, j / 3 - 1);
    for (int64_t i = 0; i < end; i += LANES)
        store_result(r, i, form, stretched_product_at(r, factors, a->profiles[HB_X], i));
}

INLINE near_rows near_rows_in(const hb_field *field, hb_index start) {
    const hb_layout *const g = field->layout;
    near_rows near = {.to_imaginary = field->im ? (real *)field->im - (real *)field->re : 0};
    for (int dz = -1; dz <= 1; dz++)
        for (int dy = -1; dy <= 1; dy++)
            near.at[1 + dz][1 + dy] = (const real *)field->re +
                                      hb_mirrored(g, HB_Y, start.y + dy) * g->stride.y +
                                      hb_mirrored(g, HB_Z, start.z + dz) * g->stride.z;
    return near;
}

// The form is PRODUCT or RESIDUAL.
INLINE void stencil_on_row(const field_job *job, hb_index start, stencil_form form, row out) {
    const hb_layout *const g = job->u->layout;
    const hb_operator *const a = &job->op;
    const column_span c = columns_with_margin(g, 0);
    const product_row r = {near_rows_in(job->u, start),
                           near_rows_in(a->gamma, start),
                           diagonal_row_of(a, start, c),
                           form == RESIDUAL ? row_at_offset(job->b, hb_offset(g, start)) : out,
                           out,
                           (real)c.first,
                           (real)c.last};
    if (a->profiles[HB_X])
        stretched_row(&r, a, start, c.end, form);
    else
        unstretched_row(&r, c.end, form);
    if (g->fixed)
        clear_fixed(out, g, start, 0, c.end);
}

#endif
