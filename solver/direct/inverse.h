// How the inverse of a panel is stored.
//
// Where a box nearly resonates, its parent's P is large in one direction. Rounding P^-1 by eps then
// changes the matrix by eps |P|^2 |P^-1|, which in single precision can reach 1: one such front
// among 60,000 costs dmg three iterations. These few inverses are kept and applied to twice the
// precision. A panel's, being symmetric, needs only one more column for it: the lower triangle has
// the rounded entries, and the rest what rounding took from them. That column is otherwise zero.
// A shared front's has a second matrix for what rounding took, after a value that says if it is
// used.
#ifndef HB_DIRECT_INVERSE_H
#define HB_DIRECT_INVERSE_H

#include "solver/direct/tree.h"

// Stores the inverse of p, of which only the diagonal is read.
void hb_store_inverse(const hb_tree *tree, const hb_front *f, const hb_dense *p,
                      const hb_dense *inverse, const hb_dense *stored);

static inline bool hb_inverse_is_split(const hb_front *f, const hb_dense *stored) {
    return f->halves[0] && hb_dense_get(stored, 0, stored->columns) != 0;
}

// Of a matrix that is this rank's part of a front.
double hb_largest_on_diagonal(const hb_front *f, const hb_dense *matrix);

// Once the sweep has left -P^-1 in the matrix, and that has been stored in the usual way. `p_size`
// is from P's diagonal. All of the front's ranks must call it.
void hb_split_shared_inverse(const hb_tree *tree, const hb_front *f, double p_size,
                             const hb_dense *matrix);

// Whether the inverse is split, on all ranks alike; if so, what rounding took from this rank's
// part.
bool hb_shared_remainder(const hb_tree *tree, const hb_front *f, hb_dense *remainder);

// y = P^-1 x, for vectors that have `width` values for each node.
void hb_apply_split_inverse(const hb_dense *stored, int64_t width, const hb_dense *x,
                            const hb_dense *y);

#endif
