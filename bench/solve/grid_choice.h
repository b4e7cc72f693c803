// The grid of a solve: the one that was asked for, or advice on one that will do.
#ifndef BENCH_SOLVE_GRID_CHOICE_H
#define BENCH_SOLVE_GRID_CHOICE_H

#include "bench/solve/case.h"

// The compact scheme is accurate from the first of these points per wavelength. Below the second,
// with what the filter adds to the wavenumbers, it does not work at all.
static const double ACCURATE_PPW = 5, LEAST_COMPACT_PPW = 3;

// Once the case has its model, gives it its problem.
hb_status choose_grid(solve_case *c, int ranks, hb_message *message);

// Whether the compact scheme could be had on this grid, with the case's other options.
bool compact_scheme_takes(const solve_case *c, hb_index grid, int ranks);

// "--ppw N", and what it must replace.
const char *ppw_advice(const solve_case *c, double ppw);

// Whether the settings name the compact scheme, for an open 3D domain.
bool has_layer_in_3d(const solve_case *c);

#endif
