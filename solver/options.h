// Checking a solver's options, and filling in those left out. Nothing here needs MPI to be running.
#ifndef HB_OPTIONS_H
#define HB_OPTIONS_H

#include "solver/direct/matrix.h"
#include "solver/krylov/krylov.h"
#include "solver/precond/precond.h"
#include "solver/support/names.h"

extern const char *const hb_precisions[], *const hb_coarse_scalings[], *const hb_coarse_preconds[];

// Afterwards the names point into the library's tables. A warning may be left in the message.
hb_status hb_options_resolve(hb_options *options, const hb_problem *problem, hb_message *message);

// The rows that resolved options name.
const hb_preconditioner *hb_preconditioner_of(const hb_options *options);
const hb_krylov_method *hb_krylov_method_of(const hb_options *options);

// Whether the Krylov cycles run in single precision too, each correcting a residual in double. That
// is safe where they are short.
bool hb_cycles_in_single(const hb_options *options);

// Whether the grid suits the preconditioner of the resolved options.
bool hb_grid_suits(const hb_options *options, int64_t nx, int64_t nz);

// The bytes, over all ranks, below which a solve with these resolved options cannot get far.
double hb_least_memory(const hb_options *options, int64_t nx, int64_t nz);

#endif
