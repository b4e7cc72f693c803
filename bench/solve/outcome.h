// The result of `solve`: gathered from the ranks into a row, and shown to the user.
#ifndef BENCH_SOLVE_OUTCOME_H
#define BENCH_SOLVE_OUTCOME_H

#include "bench/machine/machine.h"
#include "bench/results/row.h"
#include "bench/solve/case.h"

// What a row needs of one source, and does not depend on the ranks that solved it.
typedef struct {
    int iterations, cycles;
    double residual, allowed_residual;
    bool passed;
    double projection, square; // of its field: on fixed noise, and on itself
} source_result;

// One rank's totals over the sources solved so far.
typedef struct {
    hb_statistics total; // counts of iterations and the residual are the worst source's
    bool missed;         // whether any failed its residual check
    const char *fault;   // of the kernels, if their twins gave another residual
    hb_absorbing_layer layer;
    size_t earlier;             // sources that a resumed survey did not have to solve
    int solves, all_iterations; // of this run
    double setup_s, first_solve_s;
    double projection, square; // summed over the sources
} outcome;

// Adds the next source, whose field on this rank's block is `u`. Collective.
source_result outcome_add(MPI_Comm comm, outcome *o, const hb_statistics *one,
                          const hb_problem_3d *problem, const double complex *u);

// Adds the next source from an earlier run. These come first.
void outcome_add_earlier(outcome *o, const source_result *result);

// Collective. The case's settings must hold the options that were in force.
result_row outcome_row(MPI_Comm comm, const outcome *o, const solve_case *c,
                       const placement *where);

void print_summary(FILE *out, const result_row *row);

// Empties the times that would pass for a whole survey's, and says why in the row's warning.
void mark_as_resumed(result_row *row, const outcome *o);

// Says why a solve that did not converge stopped, and what to try.
hb_status explain_failure(const outcome *o, const hb_statistics *latest, const solve_case *c,
                          hb_message *message);

// Fails if a solve that converged missed its residual check.
hb_status outcome_check(const outcome *o, hb_message *message);

#endif
