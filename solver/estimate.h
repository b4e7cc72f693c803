// The memory that a solver will need, before there is one.
#ifndef HB_ESTIMATE_H
#define HB_ESTIMATE_H

#include "solver/scheme/equation.h"

// Over all ranks, for settled options: in 2D the least that gets a solve far, and in 3D its peak.
// Refuses too many ranks for the grid.
hb_status hb_estimate_bytes(const hb_equation *equation, const hb_options *options, int ranks,
                            double *bytes, hb_message *message);

#endif
