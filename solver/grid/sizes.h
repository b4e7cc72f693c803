// Grid sizes that keep a domain's cells square and suit a method.
#ifndef HB_GRID_SIZES_H
#define HB_GRID_SIZES_H

#include "solver/helmbench.h"

// Refuses a grid that is too small, too large or unsuited to the resolved options, and suggests the
// nearest of the same shape.
hb_status hb_check_grid(const hb_options *options, int64_t nx, int64_t nz, hb_message *message);

#endif
