// The 5-point or 7-point system as an assembled matrix, sharing no code with the solver.
#ifndef TESTS_ASSEMBLED_H
#define TESTS_ASSEMBLED_H

#include "tests/parallel.h"

// Solves it with LAPACK, as a band matrix. That is for small grids only.
double complex *assembled_solution(const whole_problem *p);

// |b - A u| / |b|
double assembled_residual(const whole_problem *p, const double complex *u);

// The bound on that after a solve to the default tolerance, 1e-6. A solve may stop just below the
// tolerance, and this matrix rounds in its own way, by under 1e-12.
static const double MET_TOLERANCE = 1.001e-6;

#endif
