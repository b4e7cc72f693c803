// Moving arrays between the blocks that a caller holds and those of the solver's grid.
#ifndef HB_GRID_CALLER_H
#define HB_GRID_CALLER_H

#include "solver/grid/grid.h"

typedef struct hb_caller hb_caller;

// Refuses blocks that do not cover the grid exactly once. Gives NULL if they are the solver's own.
hb_status hb_caller_create(const hb_grid *grid, hb_block block, hb_caller **caller);

// The values of the solver's block, from the caller's, with `width` doubles for each node. The
// result is good until the next call.
double *hb_caller_fetch(hb_caller *caller, const double *theirs, int width);

// That same array, to fill with complex values, and their way back to the caller's block.
double complex *hb_caller_array(hb_caller *caller);
void hb_caller_return(hb_caller *caller, double complex *theirs);

#endif
