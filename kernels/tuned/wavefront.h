// The stages of a skewed wavefront, which fused_cycle.h chains into the halves of a V-cycle. The
// including file has defined what stencil.h lists.
//
// This is temporal blocking: several stencil operations in a row are applied to a small piece of
// the grid before the next piece is touched, so that their intermediate results stay in registers
// and in L1 (Wonnacott, "Using time skewing to eliminate idle time", IPDPS 2000; Wellein, Hager,
// Zeiser, Wittmann and Fehske, COMPSAC 2009). The piece is a *column* of BAND rows, each one vector
// wide, which passes from stage to stage in registers.
//
// A stencil needs neighbours on all sides, but those to the east and the south of a column have not
// been computed yet. The skew gets round that: each stage with a stencil gives its result one node
// further west and one row further north than its input. With vectors of four nodes:
//
//              x-1  x          x+4
//     z-1       w   w   n  n  n  n       i  the input: the column that the previous stage just gave
//     z         w  [w   n  n  n] n       n  the last two rows of that stage's column in the band
//               w  [w   i  i  i] i          above, kept in scratch memory (from_north)
//               w  [w   i  i  i] i       w  the last two nodes of the vectors that this stage had
//     z+3       w  [w   i  i  i] i          one column earlier, kept on the stack (from_west)
//     z+4       w   w   i  i  i  i      [ ] the result, whose first node is (x, z)
//
// A stage's *lead* is the number of such skewed stages that are still to come. Its result lies so
// many nodes east, and rows south, of where the chain ends.
#ifndef HB_KERNELS_TUNED_WAVEFRONT_H
#define HB_KERNELS_TUNED_WAVEFRONT_H

#include "kernels/tuned/stencil.h"

enum {
    BAND = 4,                         // rows; even, so that all bands meet the coarse grid alike
    MAX_LEAD = 2 * HB_FUSED_STEPS - 1 // of the first stage
};

typedef struct {
    cvec at[BAND];
} column;

// What a stage keeps of its input: for the column below, and for the one to the east.
typedef struct {
    cvec at[2];
} from_north;

typedef struct {
    cvec at[BAND + 2];
} from_west;

// The first node of a stage's result, and the neighbours that were kept for it.
typedef struct {
    int64_t x, z;
    from_north *north;
    from_west *west;
} anchor;

typedef struct {
    row b, x, coarse; // from the block's first node
    int64_t stride, coarse_stride;
    int64_t odd_x, odd_z; // coarse node (i, j) lies at fine node (2 i + odd_x, 2 j + odd_z)
    hb_box grid, unknowns;
    bool mirror;
    coefficients a;
} operands;

INLINE int64_t floor_half(int64_t i) {
    return i >> 1;
}

// In the region BOUNDARY every stage leaves zeros at fixed nodes and outside the grid. The next one
// can then take its neighbours without a thought for either.
INLINE cvec at_unknowns(const operands *o, int64_t x, int64_t z, cvec value, region in) {
    if (in != BOUNDARY)
        return value;
    const hb_box box = o->unknowns;
    const vec end = splat((real)(z >= box.begin.z && z < box.end.z ? box.end.x : box.begin.x));
    return ckeep((counting_from(x) >= (real)box.begin.x) & (counting_from(x) < end), value);
}

// One vector of a stage's result.
INLINE cvec stage_at(const operands *o, int64_t x, int64_t z, const patch *u, stage_form form,
                     stage_factors f, region in) {
    const int64_t at = z * o->stride + x;
    const stencil_rows a = rows_at(&o->a, (position){x, z, at}, u, in);
    return at_unknowns(o, x, z, stage_result(a, u->at[1][1], o->b, at, form, f, in), in);
}

// u = q b / D. It needs no neighbours.
INLINE void first_stage(const operands *o, anchor s, real q, region in, column *u) {
    UNROLLED for (int j = 0; j < BAND; j++) u->at[j] =
        stage_at(o, s.x, s.z + j, &(patch){0}, SCALED_B, (stage_factors){0, q}, in);
}

// Replaces the column u by the stage's result, as in the drawing. `east` is the drawing's n and i:
// each of its vectors holds the eastern neighbours of a row of the result. A patch of three rows
// slides down over them.
INLINE void skewed_stage(const operands *o, anchor s, stage_form form, stage_factors f, region in,
                         column *u) {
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
            u->at[j - 2] = stage_at(o, s.x, s.z + j - 2, &near, form, f, in);
    }
}

// centre + (before + after) / 2. On a side one of the two is zero, and a mirror doubles the other.
INLINE cvec full_weighting(const operands *o, cvec before, cvec centre, cvec after, vec sides,
                           region in) {
    const vec tap = in == BOUNDARY && o->mirror ? (1 + sides) / 2 : splat(0.5F);
    return cadd_scaled(centre, tap, cadd(before, after));
}

// Stores Z' r at the column's coarse nodes, which are its even rows and its even lanes. The
// anchor is on a coarse node, and r begins one node east of it, but in the same row: the coarse
// rows 0 and 2 need only rows -1 to 3. `out` has the coarse row for each of them.
INLINE void restriction_stage(const operands *o, anchor s, region in, const column *r,
                              const row out[BAND]) {
    const cvec north = s.north->at[0];
    s.north->at[0] = r->at[BAND - 1];
    UNROLLED for (int j = 0; j < BAND; j += 2) {
        const int64_t z = s.z + j;
        const vec z_sides = splat(z == o->grid.begin.z || z == o->grid.end.z - 1 ? 1 : 0);
        const cvec east =
            full_weighting(o, j == 0 ? north : r->at[j - 1], r->at[j], r->at[j + 1], z_sides, in);
        const cvec west = s.west->at[j];
        s.west->at[j] = east;
        const vec x_sides = on_ends(counting_from(s.x), o->grid.begin.x, o->grid.end.x);
        const cvec sum =
            full_weighting(o, two_back(west, east), one_back(west, east), east, x_sides, in);
        const cvec result = at_unknowns(o, s.x, z, sum, in);
        store_evens(out[j].re + floor_half(s.x), result.re);
        store_evens(out[j].im + floor_half(s.x), result.im);
    }
}

// u += Z coarse, for a column that begins on a coarse row. It has no skew. Twice the interpolant at
// a fine node is the sum of the coarse nodes on either side of it, or of one with itself. With
// c the coarse row, the column's even and odd lanes are
//     c[i] + c[i]     and  c[i] + c[i + 1]        if it begins on a coarse node,
//     c[i] + c[i + 1] and  c[i + 1] + c[i + 1]    if it begins between two.
INLINE void correction_stage(const operands *o, anchor s, region in, column *u) {
    const int64_t between = (s.x - o->odd_x) & 1; // whether it begins between two coarse nodes
    const int64_t first = floor_half(s.z) * o->coarse_stride + floor_half(s.x - o->odd_x);
    cvec twice[BAND / 2 + 1]; // twice the coarse rows, interpolated along x to the column's nodes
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
        u->at[j] = at_unknowns(o, s.x, s.z + j, sum, in);
    }
}

#endif
