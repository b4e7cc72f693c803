// A hierarchy of grids, and the V-cycle on it.
#ifndef HB_PRECOND_MULTIGRID_H
#define HB_PRECOND_MULTIGRID_H

#include "solver/scheme/discretisation.h"

enum { HB_MAX_LEVELS = 24 };

// What a method chooses of its hierarchy.
typedef struct {
    int depth;
    int ungathered_levels; // so many of the first stay on all ranks
    hb_sampling sampling;
    hb_level smoothing; // on every level, without the operator
} hb_multigrid_plan;

typedef struct {
    hb_discretisation discretisation;
    const hb_field *b, *x;   // right-hand side and solution, below the first level
    const hb_field *unfused; // two fields, for more sweeps than the kernels fuse

    // On a level that is gathered onto fewer ranks: its values on the ranks of the level above.
    const hb_field *ungathered;
    hb_exchange *gather, *scatter;
} hb_multigrid_level;

typedef struct {
    hb_multigrid_plan plan;
    hb_multigrid_level levels[HB_MAX_LEVELS];
    hb_map last; // solves on the last level; the method sets it
} hb_multigrid;

hb_status hb_multigrid_create(const hb_discretisation *finest, hb_multigrid_plan plan,
                              hb_multigrid **multigrid);

static inline const hb_discretisation *hb_last_level(const hb_multigrid *multigrid) {
    return &multigrid->levels[multigrid->plan.depth - 1].discretisation;
}

// One V-cycle from zero, starting on `level`.
hb_status hb_multigrid_cycle(const hb_multigrid *multigrid, int level, const hb_field *b,
                             const hb_field *x);

// Where a cycle from the first of several levels leaves its coarse correction; and that cycle's
// last step, from b and that field. The sweeps must be few enough to fuse.
const hb_field *hb_multigrid_correction(const hb_multigrid *multigrid);
void hb_multigrid_finish(const hb_multigrid *multigrid, const hb_field *b, const hb_field *x);

// The cycle from the first level.
hb_map hb_multigrid_map(hb_multigrid *multigrid);

// The cycle from the second. It may be able to compute that much of its result's halo too, which
// saves an exchange.
bool hb_multigrid_gives_halo(const hb_multigrid *multigrid, int width);
hb_map hb_multigrid_coarse_map(hb_multigrid *multigrid, bool with_halo);

#endif
