// The result of `solve`: gathered from the ranks into a row, and shown to the user.
#ifndef BENCH_SOLVE_OUTCOME_H
#define BENCH_SOLVE_OUTCOME_H

#include "bench/machine/machine.h"
#include "bench/results/row.h"
#include "bench/solve/case.h"

// One rank's totals over the sources solved so far.
typedef struct {
    hb_statistics total; // counts of iterations and the residual are the worst source's
    bool missed;         // whether any failed its residual check
    const char *fault;   // of the kernels, if their twins gave another residual
    hb_absorbing_layer layer;
    int solves, all_iterations;
    double setup_s, first_solve_s;
    double projection, square; // of the fields: on fixed noise, and on themselves
} outcome;

void outcome_add(outcome *o, const hb_statistics *one);

void outcome_add_field(outcome *o, const hb_problem_3d *problem, const double complex *u);

// Collective. The case's settings must hold the options that were in force.
result_row outcome_row(MPI_Comm comm, const outcome *o, const solve_case *c,
                       const placement *where);

void print_summary(FILE *out, const result_row *row);

// Says why a solve that did not converge stopped, and what to try.
hb_status explain_failure(const outcome *o, const solve_case *c, hb_message *message);

// Fails if a solve that converged missed its residual check.
hb_status outcome_check(const outcome *o, hb_message *message);

#endif
