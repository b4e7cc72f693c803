// A hierarchy of grids, and the V-cycle on it.
#ifndef HB_PRECOND_MULTIGRID_H
#define HB_PRECOND_MULTIGRID_H

#include "solver/operator/operator.h"

enum { HB_MAX_LEVELS = 24 };

typedef struct {
    hb_level smoothing;    // op.kh is set; the rest is the method's to choose
    const hb_field *b, *x; // right-hand side and solution, below the first level
    const hb_field *spare; // two fields, for more sweeps than the kernels fuse

    // On a level that is gathered onto fewer ranks: its values on the ranks of the level above.
    const hb_field *spread;
    hb_exchange *gather, *scatter;
} hb_multigrid_level;

typedef struct {
    int depth;
    hb_multigrid_level levels[HB_MAX_LEVELS];
    hb_map last; // solves on the last level
} hb_multigrid;

// Fills the real field `coarse`, on `level`, with kH from the level above, whose halo is full.
typedef void hb_coarsen_kh(int level, const hb_field *fine, const hb_field *coarse);

// Makes `depth` levels from kh, in its precision. The first `spread` stay on all of its ranks.
hb_status hb_multigrid_create(const hb_field *kh, int depth, int spread, hb_coarsen_kh *coarsen,
                              hb_multigrid **multigrid);

// One V-cycle from zero, starting on `level`.
hb_status hb_multigrid_cycle(const hb_multigrid *multigrid, int level, const hb_field *b,
                             const hb_field *x);

// The cycle from the first level.
hb_map hb_multigrid_map(hb_multigrid *multigrid);

// The cycle from the second. It may be able to compute that much of its result's halo too, which
// saves an exchange.
bool hb_multigrid_gives_halo(const hb_multigrid *multigrid, int width);
hb_map hb_multigrid_coarse_map(hb_multigrid *multigrid, bool with_halo);

#endif
