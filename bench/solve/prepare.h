// From settings to a checked case, without long work. A sweep checks all its cases this way before
// it runs any.
#ifndef BENCH_SOLVE_PREPARE_H
#define BENCH_SOLVE_PREPARE_H

#include "bench/solve/case.h"

// The ranks of `comm` share the checking of a user's model; it may be MPI_COMM_NULL.
hb_status case_prepare(const solve_settings *settings, MPI_Comm comm, int ranks, solve_case *c,
                       hb_message *message);

// In place of the one that the case was prepared with.
hb_status case_take_method(solve_case *c, const char *precond, int ranks, hb_message *message);

// If the settings leave the method open, takes the one that should be soonest for the sources. A
// sweep does not ask, since its cases must not depend on the machine.
hb_status case_choose_method(solve_case *c, MPI_Comm comm, int ranks, hb_message *message);

// What may be wrong in a user's model and points, or in how well the grid resolves the model.
list case_warnings(const solve_case *c);

#endif
