// From a plan to a solver: the medium sampled on this rank's block, and the library's set-up.
#ifndef BENCH_SOLVE_BUILD_H
#define BENCH_SOLVE_BUILD_H

#include "bench/solve/plan.h"

// Collective. Sets the block of the plan's problem. The plan's model file must be open, and is
// closed as soon as it has been read unless `keep_file`.
hb_status build_solver(MPI_Comm comm, plan *p, bool keep_file, hb_solver **solver,
                       hb_message *message);

// Zeros, or NULL on every rank. Free them with hb_zeros_free.
void *zeros_on_all_ranks(MPI_Comm comm, size_t count, size_t size, hb_message *message);

#endif
