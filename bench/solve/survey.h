// Solving a case's sources in turn, from the first that is not done, and handing on each result.
#ifndef BENCH_SOLVE_SURVEY_H
#define BENCH_SOLVE_SURVEY_H

#include "bench/solve/accuracy.h"
#include "bench/solve/outputs.h"
#include "bench/solve/progress.h"

typedef struct {
    hb_status status;
    hb_message message;
} step_result;

typedef struct {
    MPI_Comm comm;
    solve_case *asked;
    hb_solver *solver;
    outputs outputs;
    progress progress;
    outcome outcome;
    probes probes;     // for --reference-ppw
    step_result extra; // of the picture or the reference, whose failure must not cost the results
} survey;

// Collective. The outputs must be open, and the solver built. It stops at the first source that
// does not converge. A problem with its own right-hand side counts as one source.
hb_status survey_solve(survey *v, hb_message *message);

#endif
