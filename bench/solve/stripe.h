// Regrouping an array from blocks into stripes of whole rows, each one piece of a file.
#ifndef BENCH_SOLVE_STRIPE_H
#define BENCH_SOLVE_STRIPE_H

#include "bench/support/errors.h"

#include <complex.h>

typedef struct {
    int64_t first_row, rows; // counted through the whole grid; there may be none
    const double complex *values;
    void *storage; // to be freed
} stripe;

// Collective. `u` is on the problem's block. The ranks that lie side by side, whose blocks must
// span the same depths, share out the rows at those depths.
hb_status stripe_gather(MPI_Comm comm, const hb_problem_3d *problem, const double complex *u,
                        stripe *own, hb_message *message);

#endif
