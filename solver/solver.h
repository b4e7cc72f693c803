// The solver object behind the public header.
#ifndef HB_SOLVER_H
#define HB_SOLVER_H

#include "solver/grid/caller.h"
#include "solver/precond/precond.h"
#include "solver/watch.h"

struct hb_solver {
    hb_context context;
    hb_options options;
    double spacing;
    hb_box model;      // the caller's nodes in the grid
    hb_message advice; // a warning that stands from one solve to the next
    hb_block block;    // the caller's
    hb_caller *caller; // NULL if the caller's blocks are the grid's

    // The system A x = b is scaled by h^2, so that it has no unit of length, and by a factor that
    // brings b's largest value to 1. At a fixed node both x and b hold the given value.
    hb_discretisation a;
    const hb_field *b, *x, *r;
    double b_norm;
    bool b_is_dense; // otherwise it is zero between solves

    hb_map precond;
    // In mixed precision: the operator, and the input and output of the preconditioner or of a
    // whole Krylov cycle.
    hb_discretisation single_a;
    const hb_field *single;
    bool cycles_in_single;
    hb_krylov krylov;
    hb_watch watch;

    // What surveys need, made by the first.
    double complex *solution; // on the caller's block
    const hb_field *iterates; // one for each source of a batch
    int batch_size;
};

// Open and close the statistics and the message of one solve.
void hb_begin_solve(hb_solver *s);
hb_statistics hb_end_solve(hb_solver *s);

// Sets r, and returns |r| / |b|.
double hb_true_residual(const hb_solver *s);

// Improves x until the residual meets the tolerance or the method stops, and brings the context's
// statistics up to date. Left preconditioning measures against `left_reference`, or against its
// first residual if that is 0.
hb_status hb_iterate(hb_solver *s, double left_reference);

hb_status hb_callback_create(hb_solver *solver, hb_map *map);

#endif
