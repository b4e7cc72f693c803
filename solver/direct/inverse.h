// How the inverse of a panel is stored.
//
// Where a box nearly resonates, its parent's P is large in one direction. Rounding P^-1 by eps then
// changes the matrix by eps |P|^2 |P^-1|, which in single precision can reach 1: one such front
// among 60,000 costs dmg three iterations. These few inverses are kept and applied to twice the
// precision. Being symmetric, they need only one more column for it: the lower triangle has the
// rounded entries, and the rest what rounding took from them.
#ifndef HB_DIRECT_INVERSE_H
#define HB_DIRECT_INVERSE_H

#include "solver/direct/tree.h"

// Stores the inverse of p, of which only the diagonal is read.
void hb_store_inverse(const hb_tree *tree, const hb_front *f, const hb_dense *p,
                      const hb_dense *inverse, const hb_dense *stored);

static inline bool hb_inverse_is_split(const hb_front *f, const hb_dense *stored) {
    return f->halves[0] && hb_dense_get(stored, 0, stored->columns) != 0;
}

// y = P^-1 x, for vectors that have `width` values for each node.
void hb_apply_split_inverse(const hb_dense *stored, int64_t width, const hb_dense *x,
                            const hb_dense *y);

#endif
