// For tests that run on several ranks: solves on the first few, with the results on all of them,
// so that every rank passes or fails together.
#ifndef TESTS_PARALLEL_H
#define TESTS_PARALLEL_H

#include "tests/harness.h"

#include "solver/krylov/krylov.h"

#include <complex.h>

// Arrays cover the whole grid.
typedef struct {
    int64_t nx, nz;
    double spacing;
    hb_boundary boundary;
    double *k;
    double complex *b;
    bool free_surface;
    double quality;
    int64_t ny; // 1 in 2D
} whole_problem;

static inline hb_index size_of(const whole_problem *whole) {
    return (hb_index){.x = whole->nx, .y = whole->ny, .z = whole->nz};
}

typedef struct {
    hb_status status;
    hb_message message;
    hb_statistics statistics;
    double complex *u;
} whole_solution;

// One of the model problems that need no file.
whole_problem named_problem(const char *name, int64_t nx, int64_t nz, double k_or_frequency);
whole_problem named_problem_on(const char *name, hb_index grid, double k_or_frequency);

// Wavenumbers, right-hand side and boundary values that differ at every node.
whole_problem rough_problem(int64_t nx, int64_t nz, double kh, hb_boundary boundary);
whole_problem rough_problem_on(hb_index grid, double kh, hb_boundary boundary);

// This rank's part of a 2D problem, in the form that the library takes.
hb_problem local_problem(MPI_Comm comm, const whole_problem *whole, double complex **b);

whole_solution solve_on(int ranks, const whole_problem *whole, hb_options options);

// The same for a unit point source in place of b.
whole_solution solve_point_on(int ranks, const whole_problem *whole, hb_point source,
                              hb_options options);
whole_solution solve_point_3d_on(int ranks, const whole_problem *whole, hb_point_3d source,
                                 hb_options options);

// Its field at some receivers. Asserts that the solve converged.
const double complex *traces_on(int ranks, const whole_problem *whole, hb_point_3d source,
                                const hb_point_3d *receivers, int count, hb_options options);

// Asserts that the solve converged.
whole_solution converged_on(int ranks, const whole_problem *whole, hb_options options);

// From all ranks' blocks.
double complex *whole_field(const whole_problem *whole, hb_block block, const double complex *u);

// |u - v| / |v|
double field_difference(const whole_problem *whole, const double complex *u,
                        const double complex *v);

// The next outer method that builds a Krylov space, or the first for NULL; NULL after the last.
const hb_krylov_method *next_krylov_method(const hb_krylov_method *method);

// Only the first rank reports as it goes. Another that fails says what failed, and ends them all,
// since they might otherwise wait for it.
void start_ranks(void);
int stop_ranks(int failures);

int own_rank(void);

#endif
