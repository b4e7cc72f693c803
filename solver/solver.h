// The solver object behind the public header.
#ifndef HB_SOLVER_H
#define HB_SOLVER_H

#include "solver/options.h"

struct hb_solver {
    hb_context context;
    hb_options options;
    double spacing;
    const hb_grid *grid;
    const hb_field *kh;
    const hb_field *b, *x, *r; // scaled by h^2 and to |b| = 1, in double precision
    hb_map precond;
    // In mixed precision: the input and output of the preconditioner, or of a whole Krylov cycle.
    const hb_field *single;
    bool cycles_in_single;
    hb_krylov krylov;
};

#endif
