// The terms in which a 2D scheme gives its stencil to the tuned kernels.
//
// A scheme's file defines the following. It then includes stencil_kernels.h and fused_cycle.h,
// which make its kernels from them.
//
//     coefficients            a type for what the stencil reads of an hb_operator,
//     coefficients_of(a)      and that for one operator
//     rows_at(c, at, u, in)   the stencil_rows of a vector of nodes, all of which lie `in` a region
//     prefetch_coefficients(c, offset, in)   prefetches what rows_at will read at that offset
//     interior_of(a)          the box of nodes outside the region BOUNDARY,
//     interior_region(a)      and which of the other two regions that is
//     stencil_stage(l, form)  one row's product or residual, as a stage of a pass
//     FEWEST_STEPS            of the smoothers that it is used with
#ifndef HB_KERNELS_TUNED_STENCIL_H
#define HB_KERNELS_TUNED_STENCIL_H

#include "kernels/tuned/forms.h"
#include "kernels/tuned/pass.h"

// The first of a vector of nodes, and its hb_offset.
typedef struct {
    int64_t x, z, offset;
} position;

// A vector of nodes and their neighbours: at[1 + dz][1 + dx] is the one at (dx, dz).
typedef struct {
    cvec at[3][3];
} patch;

// 1 at the nodes on either end of an axis, and otherwise 0.
INLINE vec on_ends(vec at, int64_t begin, int64_t end) {
    return keep((at == (real)begin) | (at == (real)(end - 1)), splat(1));
}

#endif
