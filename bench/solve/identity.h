// What tells one survey from another, so that resuming never mixes two. The names and the values
// are stored, and must stay as they are from one release to the next.
#ifndef BENCH_SOLVE_IDENTITY_H
#define BENCH_SOLVE_IDENTITY_H

#include "bench/solve/case.h"
#include "bench/text/record.h"

// All but the medium and the layer. What users give comes before what follows from it, so that
// the first difference is the cause. A file of fields does not depend on receivers or names.
record case_identity(const solve_case *c, size_t sources, bool of_traces);

// Collective. A checksum of the sampled wavenumbers, which is the same on any blocks.
const char *medium_identity(MPI_Comm comm, const hb_problem_3d *problem);

#endif
