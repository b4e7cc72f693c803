// Grid sizes that keep a domain's cells square and suit a method.
#ifndef HB_GRID_SIZES_H
#define HB_GRID_SIZES_H

#include "solver/helmbench.h"

// Refuses a grid that is too small, too large or unsuited to the resolved options, and suggests the
// nearest of the same shape.
hb_status hb_check_grid(const hb_options *options, int64_t nx, int64_t nz, hb_message *message);

typedef struct {
    int64_t nx, nz;
} hb_size;

// The grid whose cells number a multiple of `shape` each way, that coarsens well, and whose cells
// in x are nearest to `cells_x`, or the fewest that reach it if `at_least`.
hb_size hb_good_grid(hb_size shape, double cells_x, bool at_least);

// The smallest numbers of cells in the same ratio.
hb_size hb_simplest_shape(int64_t cells_x, int64_t cells_z);

#endif
