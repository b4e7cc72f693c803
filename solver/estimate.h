// The memory that a solver will need, before there is one.
#ifndef HB_ESTIMATE_H
#define HB_ESTIMATE_H

#include "solver/grid/partition.h"
#include "solver/scheme/equation.h"

// Over all ranks, for settled options: in 2D the least that gets a solve far, and in 3D its peak.
double hb_estimate_bytes(const hb_equation *equation, const hb_options *options,
                         const hb_partition *partition);

#endif
