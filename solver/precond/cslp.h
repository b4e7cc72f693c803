// The complex shifted Laplace preconditioner, CSLP.
#ifndef HB_PRECOND_CSLP_H
#define HB_PRECOND_CSLP_H

#include "solver/precond/multigrid.h"
#include "solver/precond/preconditioner.h"

hb_precond_create hb_cslp_create;
hb_precond_settle hb_cslp_settle;
hb_grid_rule hb_cslp_suits;

// The rest serves deflation. This settles the shift and the smoothing.
hb_status hb_cslp_settle_cycle(hb_options *options, hb_message *message);

// How many levels its cycle has on a grid, and the size of the last.
int hb_cslp_level_count(hb_index grid);
hb_index hb_cslp_last_grid(hb_index grid);

// The shifted operator's levels: at least `ungathered_levels`, which stay on all ranks.
hb_status hb_cslp_levels(const hb_discretisation *d, const hb_options *options,
                         int ungathered_levels, hb_sampling sampling, hb_level **finest);

#endif
