// Interpolation and the low-pass filter along one axis, composed into one set of weights.
#ifndef BENCH_MODEL_AXIS_WEIGHTS_H
#define BENCH_MODEL_AXIS_WEIGHTS_H

#include "bench/model/problems.h"

// The filter undershoots at a jump, and beside air that would pass zero. 1 / v^2 stays above this
// share of the model's least.
static const double FLOOR_SHARE = 0.1;

// The nodes that one point of the medium counts for, each way.
enum { FILTER_NODES = 2 * HB_SINC_REACH };

// The filter at so many points in each of its FILTER_NODES cells, with a sum of 1. Tap 0 is
// HB_SINC_REACH cells before the node.
void filter_taps(int64_t subsamples, double *taps);

// The evenly spaced points at which a medium is known along an axis, from the grid's first node on.
typedef struct {
    int64_t count;
    double step;        // in cells of the grid
    int64_t subsamples; // of the filter in a cell, or 0 to interpolate without it
    int64_t rim;        // cells by which it reaches beyond each end of the grid, if it does
} lattice_axis;

enum { WEIGHT_LANES = 4 };

// A node takes the points from `first` up to `end`. Zeros pad its weights to a multiple of
// WEIGHT_LANES.
typedef struct {
    int64_t first, end;
    const float *weights;
} node_weights;

// For `count` nodes from `first` on, of an axis with so many in all. Beyond the grid's ends, and
// the lattice's, the medium goes on as it ends. The weights of a node depend on nothing else.
const node_weights *axis_weights(lattice_axis lattice, int64_t nodes, int64_t first, int64_t count);

#endif
