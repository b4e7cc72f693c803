// Moving arrays between the blocks that a caller holds and those of the solver's grid.
#ifndef HB_GRID_CALLER_H
#define HB_GRID_CALLER_H

#include "solver/grid/grid.h"

typedef struct hb_caller hb_caller;

// Refuses blocks that do not cover the grid exactly once. Gives NULL if they are the solver's own.
hb_status hb_caller_create(const hb_grid *grid, hb_block block, hb_caller **caller);

// The rest takes NULL for blocks that are the solver's own.

// The values of the solver's block, from the caller's, with `width` doubles for each node. The
// result is good until the next call.
const double *hb_caller_fetch(hb_caller *caller, const double *theirs, int width);

static inline const double complex *hb_on_own_block(hb_caller *caller,
                                                    const double complex *theirs) {
    return (const double complex *)hb_caller_fetch(caller, (const double *)theirs, 2);
}

// Copies a field, times `scale`, into an array on the caller's block.
void hb_unload(const hb_field *x, double scale, hb_caller *caller, double complex *theirs);

// Copies such an array, divided by `unit`, into the field's unknowns. Fixed nodes keep their
// values.
void hb_load_unknowns(const hb_field *x, double unit, hb_caller *caller,
                      const double complex *theirs);

#endif
