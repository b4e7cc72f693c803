// The factorisation of a shared front, by the sweep operator.
//
// Sweeping the pivots of [P C'; C R] leaves -P^-1 in place of P, C P^-1 in place of C, and
// R - C P^-1 C' in place of R. That goes a panel at a time, and every step changes every entry
// alike, so no rank runs out of work. The pivots' columns count in full, and of R the lower
// triangle.
#ifndef HB_DIRECT_SWEEP_H
#define HB_DIRECT_SWEEP_H

#include "solver/direct/tree.h"

// Of the workspace: this rank's part of the matrix, and what follows it for the panels.
int64_t hb_sweep_values(const hb_front *f);

// The first row that counts in one of this rank's columns, of any front.
static inline int hb_top_row(const hb_front *f, int column) {
    const int node = hb_dealt_at(hb_sharing_of(f)->columns, column);
    return f->sharing && node < f->pivot_count ? 0 : hb_own_rows(f, node);
}

// Stores this rank's part of the factors. Returns false if a panel was singular.
bool hb_sweep(const hb_tree *tree, const hb_front *f, const hb_dense *matrix);

#endif
