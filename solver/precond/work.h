// A model of the work in dmg and in dissection, fitted to solves of Marmousi and the wedge. It uses
// no clock, so that a solve takes the same path on any machine. The unit is one fine node's
// smoothing and orthogonalisation in an iteration.
#ifndef HB_PRECOND_WORK_H
#define HB_PRECOND_WORK_H

#include "kernels/box.h"

#include <math.h>

// For each node of the grid that is factorised. Factorising takes more for each node across it.
static const double HB_FACTORISING_WORK = 75, HB_FACTORISING_GROWTH = 0.11;
static const double HB_SUBSTITUTION_WORK = 9;

// In 3D, for each node: of factorising, by the nodes of a cube that is as wide as the grid; of a
// substitution, by that width; and of a time step.
static const double HB_FACTORISING_GROWTH_3D = 0.03, HB_SUBSTITUTION_GROWTH_3D = 1;
static const double HB_TIME_STEP_WORK = 0.02;

// The side of a square that is as large as a 3D grid's least cross-section.
static inline double hb_width_3d(hb_index grid) {
    return sqrt((double)hb_nodes(grid) / (double)hb_longest_side(grid));
}

static inline double hb_factorising_work(hb_index grid) {
    const double growth = hb_dimensions(grid) == 2
                              ? HB_FACTORISING_GROWTH * (double)hb_shortest_side(grid)
                              : HB_FACTORISING_GROWTH_3D * pow(hb_width_3d(grid), 3);
    return (double)hb_nodes(grid) * (HB_FACTORISING_WORK + growth);
}

// Of one iteration of dmg, with a direct solver on its last level.
static inline double hb_iteration_work(hb_index fine, hb_index last_level) {
    const double growth =
        hb_dimensions(fine) == 2 ? 0 : HB_SUBSTITUTION_GROWTH_3D * hb_width_3d(last_level);
    return (double)hb_nodes(fine) + (HB_SUBSTITUTION_WORK + growth) * (double)hb_nodes(last_level);
}

static inline double hb_stepping_iteration_work(hb_index fine, hb_index last_level, double steps) {
    return (double)hb_nodes(fine) + HB_TIME_STEP_WORK * steps * (double)hb_nodes(last_level);
}

// About the time steps of a solve on a grid.
static inline double hb_usual_steps(hb_index grid) {
    return (double)(grid.x + grid.y + grid.z);
}

#endif
