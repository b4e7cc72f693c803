// The 5-point system as an assembled band matrix, sharing no code with the solver.
#ifndef TESTS_ASSEMBLED_H
#define TESTS_ASSEMBLED_H

#include "tests/parallel.h"

// Solves it with LAPACK.
double complex *assembled_solution(const whole_problem *p);

// |b - A u| / |b|
double assembled_residual(const whole_problem *p, const double complex *u);

#endif
