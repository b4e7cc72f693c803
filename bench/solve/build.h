// From a case to a solver: the medium sampled on this rank's block, and the library's set-up.
#ifndef BENCH_SOLVE_BUILD_H
#define BENCH_SOLVE_BUILD_H

#include "bench/solve/case.h"

// Collective. Sets the block of the case's problem. The case's model file must be open, and is
// closed as soon as it has been read unless `keep_file`.
hb_status build_solver(MPI_Comm comm, solve_case *c, bool keep_file, hb_solver **solver,
                       hb_message *message);

// A look at this rank's wavenumbers before the long part of the set-up. It is collective, and may
// refuse them.
typedef struct {
    hb_status (*inspect)(void *data, const hb_problem_3d *problem, hb_message *message);
    void *data;
} medium_inspector;

hb_status build_inspected_solver(MPI_Comm comm, solve_case *c, bool keep_file,
                                 medium_inspector inspector, hb_solver **solver,
                                 hb_message *message);

// Zeros, or NULL on every rank. Free them with hb_zeros_free.
void *zeros_on_all_ranks(MPI_Comm comm, size_t count, size_t size, hb_message *message);

#endif
