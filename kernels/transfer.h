// The interpolation Z from the next coarser grid, whose transpose restricts.
#ifndef HB_KERNELS_TRANSFER_H
#define HB_KERNELS_TRANSFER_H

#include "kernels/box.h"

// Along each axis Z has the taps [1 2 1]/2 for order 1, and [1 4 6 4 1]/8 for order 2. Those that
// fall outside the grid are dropped, unless a member says otherwise.
typedef struct {
    int order;
    bool mirror; // they are reflected; restriction then counts a side's inner neighbour twice
    bool inject; // in 2D, restriction gives a node on a side just the value of its own fine node
} hb_transfer;

// The factor on Z' in a restriction, with which its entries sum to 4 in any dimension.
static inline double hb_restriction_scale(hb_index grid) {
    return hb_dimensions(grid) == 2 ? 1 : 0.5;
}

// Z's entry for a fine node `distance` nodes from a coarse one.
static inline double hb_transfer_tap(int order, int64_t distance) {
    static const double taps[2][3] = {{1, 0.5, 0}, {0.75, 0.5, 0.125}};
    return distance < -2 || distance > 2 ? 0 : taps[order - 1][hb_max(distance, -distance)];
}

#endif
