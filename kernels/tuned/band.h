// The steps that take a column of a band, a few rows of one vector each, through half a V-cycle
// without leaving the registers.
//
// Each step trails the one before it by a row and by a single node, so its neighbours to the east
// and the south are in the column just computed. Those to the west are shuffled in from the
// previous column, and those to the north are two rows that the previous band left. A step's `lead`
// is the number of rows and nodes by which it is ahead of the output.
#ifndef HB_KERNELS_TUNED_BAND_H
#define HB_KERNELS_TUNED_BAND_H

#include "kernels/tuned/compact.h"
#include "kernels/tuned/five_point.h"

enum {
    BAND = 4,                          // rows; even, so that all bands meet the coarse grid alike
    MAX_LEAD = 2 * HB_FUSED_SWEEPS - 1 // of the first step
};

// What a column has to allow for. Only the edges look out for sides, layers and fixed nodes, and
// there every step leaves zeros at the nodes that are no unknowns.
typedef enum {
    FIVE_POINT_REAL,
    FIVE_POINT_COMPLEX,
    FIVE_POINT_EDGE,
    COMPACT_REAL,
    COMPACT_COMPLEX,
    COMPACT_EDGE
} terrain;

typedef struct {
    cvec at[BAND];
} band_column;

// What a step leaves for the column below it, and for the one to its east.
typedef struct {
    cvec at[2];
} from_north;

typedef struct {
    cvec at[BAND + 2];
} from_west;

// Indices are local.
typedef struct {
    row b, x, coarse;
    int64_t stride, coarse_stride;
    int64_t odd_x, odd_z; // coarse node (i, j) lies at (2 i + odd_x, 2 j + odd_z)
    hb_box grid, unknowns;
    bool mirror;
    const real *kh;
    real shift_re, shift_im;
    compact_terms compact;
} band_operands;

// Where a step's column begins, and what it has of its neighbours.
typedef struct {
    int64_t x, z;
    from_north *north;
    from_west *west;
} site;

// With D the diagonal and N = D - A, a step gives
typedef enum {
    DIVIDED,    // far b / D
    RELAXED,    // own u + far N u / D
    SWEPT,      // own u + far (N u + b) / D
    UNDIVIDED,  // own D u + far N u
    UNDIVIDED_B // own b + N u
} step_form;

typedef struct {
    real own, far;
} step_factors;

INLINE bool is_edge(terrain ground) {
    return ground == FIVE_POINT_EDGE || ground == COMPACT_EDGE;
}

INLINE bool is_compact(terrain ground) {
    return ground == COMPACT_REAL || ground == COMPACT_COMPLEX || ground == COMPACT_EDGE;
}

INLINE bool is_real(terrain ground) {
    return ground == FIVE_POINT_REAL || ground == COMPACT_REAL;
}

INLINE int64_t floor_half(int64_t i) {
    return i >> 1;
}

// 1 at the nodes on either end of an axis, and otherwise 0.
INLINE vec on_ends(vec at, int64_t begin, int64_t end) {
    return keep((at == (real)begin) | (at == (real)(end - 1)), splat(1));
}

INLINE cvec at_unknowns(const band_operands *o, int64_t x, int64_t z, cvec value, terrain ground) {
    if (!is_edge(ground))
        return value;
    const hb_box box = o->unknowns;
    const vec end = splat((real)(z >= box.z0 && z < box.z1 ? box.x1 : box.x0));
    return ckeep((counting_from(x) >= (real)box.x0) & (counting_from(x) < end), value);
}

INLINE split_rows rows_at(const band_operands *o, int64_t x, int64_t z, const patch *u,
                          terrain ground) {
    if (is_compact(ground)) {
        const compact_case inside = is_real(ground) ? LOSSLESS : LOSSY;
        return compact_rows(&o->compact, x, z, u, is_edge(ground) ? IN_LAYER : inside);
    }
    const five_point_case inside = is_real(ground) ? UNSHIFTED : SHIFTED;
    const vec sides[] = {on_ends(counting_from(x), o->grid.x0, o->grid.x1),
                         splat(z == o->grid.z0 || z == o->grid.z1 - 1 ? 1 : 0)};
    return five_point_rows(load(o->kh + z * o->stride + x),
                           (cvec){splat(o->shift_re), splat(o->shift_im)}, u, sides,
                           is_edge(ground) ? AT_BOUNDARY : inside);
}

INLINE cvec step_at(const band_operands *o, int64_t x, int64_t z, const patch *u, step_form form,
                    step_factors f, terrain ground) {
    const split_rows a = rows_at(o, x, z, u, ground);
    const cvec centre = u->at[1][1];
    cvec result;
    if (form == UNDIVIDED) {
        const cvec factor = cscale(splat(f.own), a.diagonal);
        const cvec own = is_real(ground) ? cscale(factor.re, centre) : cmul(factor, centre);
        result = cadd_scaled(own, splat(f.far), a.around);
    } else if (form == UNDIVIDED_B) {
        result = cadd_scaled(a.around, splat(f.own), cload(o->b, z * o->stride + x));
    } else if (form == DIVIDED) {
        result = weighted_quotient(splat(f.far), cload(o->b, z * o->stride + x), a.diagonal,
                                   is_real(ground));
    } else {
        const cvec sum = form == SWEPT ? cadd(a.around, cload(o->b, z * o->stride + x)) : a.around;
        result = cadd_scaled(weighted_quotient(splat(f.far), sum, a.diagonal, is_real(ground)),
                             splat(f.own), centre);
    }
    return at_unknowns(o, x, z, result, ground);
}

INLINE void first_step(const band_operands *o, site s, real far, terrain ground, band_column *u) {
    UNROLLED for (int j = 0; j < BAND; j++) u->at[j] =
        step_at(o, s.x, s.z + j, &(patch){0}, DIVIDED, (step_factors){0, far}, ground);
}

// Replaces a column by the step's result, which lies a row above it and a node to its west.
INLINE void stencil_step(const band_operands *o, site s, step_form form, step_factors f,
                         terrain ground, band_column *u) {
    cvec east[BAND + 2];
    UNROLLED for (int j = 0; j < BAND + 2; j++) east[j] = j < 2 ? s.north->at[j] : u->at[j - 2];
    s.north->at[0] = east[BAND];
    s.north->at[1] = east[BAND + 1];
    patch near = {0};
    UNROLLED for (int j = 0; j < BAND + 2; j++) {
        UNROLLED for (int k = 0; k < 6; k++) near.at[k / 3][k % 3] = near.at[k / 3 + 1][k % 3];
        near.at[2][0] = two_back(s.west->at[j], east[j]);
        near.at[2][1] = one_back(s.west->at[j], east[j]);
        near.at[2][2] = s.west->at[j] = east[j];
        if (j >= 2)
            u->at[j - 2] = step_at(o, s.x, s.z + j - 2, &near, form, f, ground);
    }
}

// centre + (before + after) / 2. On a side one of the two is zero, and a mirror doubles the other.
INLINE cvec weigh(const band_operands *o, cvec before, cvec centre, cvec after, vec sides,
                  terrain ground) {
    const vec tap = is_edge(ground) && o->mirror ? (1 + sides) / 2 : splat(0.5F);
    return cadd_scaled(centre, tap, cadd(before, after));
}

// Restricts a column that begins on a coarse row, and a node east of the site, which
// is on a coarse node.
INLINE void restrict_step(const band_operands *o, site s, terrain ground, const band_column *r,
                          const row out[BAND]) {
    const cvec north = s.north->at[0];
    s.north->at[0] = r->at[BAND - 1];
    UNROLLED for (int j = 0; j < BAND; j += 2) {
        const int64_t z = s.z + j;
        const cvec east = weigh(o, j == 0 ? north : r->at[j - 1], r->at[j], r->at[j + 1],
                                splat(z == o->grid.z0 || z == o->grid.z1 - 1 ? 1 : 0), ground);
        const cvec west = s.west->at[j];
        s.west->at[j] = east;
        const cvec sum = weigh(o, two_back(west, east), one_back(west, east), east,
                               on_ends(counting_from(s.x), o->grid.x0, o->grid.x1), ground);
        const cvec result = at_unknowns(o, s.x, z, sum, ground);
        store_evens(out[j].re + floor_half(s.x), result.re);
        store_evens(out[j].im + floor_half(s.x), result.im);
    }
}

// Adds the bilinear prolongation to a column that begins on a coarse row.
INLINE void correct_step(const band_operands *o, site s, terrain ground, band_column *u) {
    const int64_t between = (s.x - o->odd_x) & 1; // whether it begins between two coarse nodes
    const int64_t first = floor_half(s.z) * o->coarse_stride + floor_half(s.x - o->odd_x);
    cvec twice[BAND / 2 + 1]; // the coarse rows' values at the column's nodes
    UNROLLED for (int j = 0; j <= BAND / 2; j++) {
        const int64_t at = first + j * o->coarse_stride;
        const cvec shared = cload(o->coarse, at + between);
        twice[j] =
            zip_low(cadd(cload(o->coarse, at), shared), cadd(shared, cload(o->coarse, at + 1)));
    }
    UNROLLED for (int j = 0; j < BAND; j++) {
        const cvec sum =
            j % 2 ? cadd_scaled(u->at[j], splat(0.25F), cadd(twice[j / 2], twice[j / 2 + 1]))
                  : cadd_scaled(u->at[j], splat(0.5F), twice[j / 2]);
        u->at[j] = at_unknowns(o, s.x, s.z + j, sum, ground);
    }
}

#endif
