// The solver object behind the public header.
#ifndef HB_SOLVER_H
#define HB_SOLVER_H

#include "solver/grid/caller.h"
#include "solver/options.h"

struct hb_solver {
    hb_context context;
    hb_options options;
    double spacing;
    const hb_grid *grid;
    hb_caller *caller; // NULL if the caller's blocks are the grid's
    const hb_field *kh;
    const hb_field *b, *x, *r; // scaled by h^2 and to |b| = 1, in double precision
    hb_map precond;
    // In mixed precision: the input and output of the preconditioner, or of a whole Krylov cycle.
    const hb_field *single;
    bool cycles_in_single;
    hb_krylov krylov;
};

// An array on the caller's block, as one on the grid's.
const double complex *hb_on_own_block(hb_caller *caller, const double complex *theirs);

// Copies a field, times `scale`, into an array on the caller's block.
void hb_unload(const hb_field *x, double scale, hb_caller *caller, double complex *theirs);

hb_status hb_callback_create(hb_solver *solver, hb_block block, hb_map *map);

#endif
