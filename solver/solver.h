// The solver object behind the public header.
#ifndef HB_SOLVER_H
#define HB_SOLVER_H

#include "solver/grid/caller.h"
#include "solver/precond/precond.h"
#include "solver/watch.h"

// A field that stands for `unit` times its values, which keeps them in single precision's range.
typedef struct {
    const hb_field *field;
    double unit;
} hb_scaled;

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
    const hb_field *b, *x;
    double b_norm;
    hb_rows b_rows;   // outside which it is zero, and is left untouched
    bool b_is_sparse; // whether it is a point source, on any rank

    hb_map precond;
    hb_discretisation single_a; // in mixed precision
    const hb_field *single;     // the preconditioner's input and output, if it alone is in single

    // A Krylov cycle takes the residual r. In single precision, it gives the correction e, which
    // takes the place of r if the method allows.
    bool cycles_in_single;
    hb_scaled r;
    const hb_field *e;
    hb_krylov krylov;
    hb_watch watch;

    // Made when they are first needed.
    double complex *solution; // of a survey, on the caller's block
    const hb_field *iterates; // one for each member of a batch
    int batch_size;
    bool in_survey;

    bool holds_solution; // whether b and x are those of the solve that was last reported
};

// Refuses a call from a survey's `on_solution`.
hb_status hb_check_idle(const hb_solver *s, hb_message *message);

// Open and close the statistics and the message of one solve.
void hb_begin_solve(hb_solver *s);
hb_statistics hb_end_solve(hb_solver *s);

// Sets x to zero, apart from the fixed nodes, which get their values from b.
void hb_start_iterate(const hb_solver *s);

// Sets r to b - A x, computed in double precision, and returns |r| / |b|. `about` is a rough |r|.
double hb_true_residual(const hb_solver *s, double about, hb_scaled *r);

// x += e, or x = e if `fresh`.
void hb_correct_iterate(const hb_solver *s, hb_scaled e, bool fresh);

// What is known of the x that an iteration starts from.
typedef struct {
    double norm;           // roughly
    double left_reference; // that left preconditioning measures against; 0 takes the first residual
} hb_start;

// Improves x until the residual meets the tolerance or the method stops, and brings the context's
// statistics up to date.
hb_status hb_iterate(hb_solver *s, hb_start start);

hb_status hb_callback_create(hb_solver *solver, hb_map *map);

#endif
