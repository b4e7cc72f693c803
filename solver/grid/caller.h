// Moving arrays between the blocks that a caller holds and those of the solver's grid.
#ifndef HB_GRID_CALLER_H
#define HB_GRID_CALLER_H

#include "solver/grid/grid.h"

typedef struct hb_caller hb_caller;

// The caller's nodes are the box `model` of the grid. Its `block` counts from the first of them.
// Refuses blocks that do not cover the model exactly once. Gives NULL if they are the solver's own.
hb_status hb_caller_create(const hb_grid *grid, hb_box model, hb_box block, hb_caller **caller);

// The wavenumbers on the solver's block, from the caller's, which reach `rim` nodes beyond the
// model. A node further out takes the nearest of those. The result is good until the caller is next
// used.
const double *hb_caller_fetch_medium(hb_caller *caller, const double *theirs, int rim);

// The rest takes NULL for blocks that are the solver's own.

// A field on the solver's block, which is zero outside the model, and good for as long.
const double complex *hb_on_own_block(hb_caller *caller, const double complex *theirs);

// The caller's values over the solver's.
typedef struct {
    double unit;
    const hb_field *by_node; // a further, real factor, or NULL
} hb_scaling;

static inline double hb_scaling_at(hb_scaling scaling, hb_index node) {
    return scaling.by_node ? scaling.unit * hb_get_real(scaling.by_node, node) : scaling.unit;
}

// Copy a field into an array on the caller's block, and such an array into the field's unknowns.
void hb_unload(const hb_field *x, hb_scaling scaling, hb_caller *caller, double complex *theirs);
void hb_load_unknowns(const hb_field *x, hb_scaling scaling, hb_caller *caller,
                      const double complex *theirs);

#endif
