// A hierarchy of grids, and the V-cycle on it.
#include "solver/precond/multigrid.h"

#include "solver/grid/vector.h"

enum { ASCEND_HALO = 2 }; // what ascending needs of the coarse solution

static hb_status gather_level(hb_multigrid_level *level, hb_partition fewer) {
    const hb_field *const spread_kh = level->smoothing.op.kh;
    const hb_grid *const spread = hb_grid_of(spread_kh);
    const hb_grid *grid = NULL;
    HB_TRY(hb_grid_create(spread->context, fewer, spread->layout.dirichlet, &grid));
    HB_TRY(hb_exchange_create(spread->context, &spread->partition, &grid->partition, HB_HALO, true,
                              &level->gather));
    HB_TRY(hb_exchange_create(spread->context, &grid->partition, &spread->partition, ASCEND_HALO,
                              true, &level->scatter));
    level->spread = hb_fields_create(spread, spread_kh->precision, 1);
    level->smoothing.op.kh =
        level->spread ? hb_real_field_create(grid, spread_kh->precision) : NULL;
    if (!level->smoothing.op.kh)
        return HB_NO_MEMORY;
    hb_exchange_run(level->gather, spread_kh, level->smoothing.op.kh);
    return HB_OK;
}

static hb_status add_level(hb_multigrid *mg, int l, bool may_gather, hb_coarsen_kh *coarsen) {
    hb_multigrid_level *const level = &mg->levels[l];
    const hb_field *const fine_kh = level[-1].smoothing.op.kh;
    const hb_grid *const fine = hb_grid_of(fine_kh);
    const hb_grid *grid = NULL;
    HB_TRY(hb_grid_create(fine->context, hb_partition_coarsen(fine->partition),
                          fine->layout.dirichlet, &grid));
    level->smoothing.op.kh = hb_real_field_create(grid, fine_kh->precision);
    if (!level->smoothing.op.kh)
        return HB_NO_MEMORY;
    coarsen(l, fine_kh, level->smoothing.op.kh);
    const hb_partition fewer = hb_partition_gather(grid->partition, fine->context->gather_below);
    if (may_gather &&
        fewer.x.parts * fewer.z.parts < grid->partition.x.parts * grid->partition.z.parts)
        HB_TRY(gather_level(level, fewer));
    hb_fill_halo(level->smoothing.op.kh, HB_HALO);
    level->b = hb_fields_create(hb_grid_of(level->smoothing.op.kh), fine_kh->precision, 2);
    if (!level->b)
        return HB_NO_MEMORY;
    level->x = level->b + 1;
    return HB_OK;
}

hb_status hb_multigrid_create(const hb_field *kh, int depth, int spread, hb_coarsen_kh *coarsen,
                              hb_multigrid **multigrid) {
    hb_multigrid *const mg = hb_allocate(hb_context_of(kh), sizeof *mg);
    if (!mg)
        return HB_NO_MEMORY;
    mg->depth = depth;
    mg->levels[0].smoothing.op.kh = kh;
    for (int l = 1; l < depth; l++)
        HB_TRY(add_level(mg, l, l >= spread, coarsen));
    *multigrid = mg;
    return HB_OK;
}

// y = x after `sweeps` Jacobi sweeps, with x NULL for zero. The last sweep writes y, and those
// before it alternate with `other`, so x must not be the first one written.
static void smooth(const hb_level *level, const hb_field *b, const hb_field *x, const hb_field *y,
                   const hb_field *other) {
    for (int left = level->sweeps; left > 0; left--) {
        const hb_field *const next = left % 2 ? y : other;
        if (x)
            hb_fill_halo(x, HB_STAR);
        hb_kernels_for(b, HB_PHASE_SMOOTHER)
            ->jacobi(hb_team_of(b), &level->op, level->weight[0], b, x, next);
        x = next;
    }
}

static void descend(const hb_multigrid_level *level, const hb_level *s, const hb_field *b,
                    const hb_field *coarse) {
    if (level->spare) {
        smooth(s, b, NULL, &level->spare[0], &level->spare[1]);
        hb_residual(&s->op, b, &level->spare[0], &level->spare[1]);
        hb_restrict(s->transfer, &level->spare[1], coarse);
    } else if (level->spread) { // gathering has filled the halo
        hb_kernels_for(b, HB_PHASE_SMOOTHER)->descend(hb_team_of(b), s, b, coarse);
    } else { // one exchange serves both halves of the cycle
        const int width = (int)hb_max(s->sweeps + s->transfer.order, 2 * s->sweeps - 1 + s->extend);
        for (hb_overlap o = hb_overlap_begin(b, width); hb_overlap_next(&o);)
            hb_kernels_for(b, HB_PHASE_SMOOTHER)->descend(&o.team, s, b, coarse);
    }
}

static void ascend(const hb_multigrid_level *level, const hb_level *s, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    if (level->spare) {
        hb_prolong(s->transfer, coarse, &level->spare[1]);
        hb_add(&level->spare[0], 1, &level->spare[1]);
        smooth(s, b, &level->spare[0], x, &level->spare[1]);
        return;
    }
    hb_kernels_for(b, HB_PHASE_SMOOTHER)->ascend(hb_team_of(b), s, b, coarse, x);
}

// Whether a level can compute the halo of its solution, which saves an exchange.
static bool can_extend(const hb_multigrid *multigrid, int level) {
    const hb_multigrid_level *const l = &multigrid->levels[level];
    return level < multigrid->depth - 1 && !l->spread && l->smoothing.transfer.order == 1 &&
           2 * l->smoothing.sweeps - 1 + ASCEND_HALO <= HB_HALO;
}

static hb_status cycle(const hb_multigrid *multigrid, int level, bool extend, const hb_field *b,
                       const hb_field *x) {
    if (level == multigrid->depth - 1)
        return hb_apply(multigrid->last, b, x);
    const hb_multigrid_level *const here = &multigrid->levels[level];
    const hb_multigrid_level *const next = here + 1;
    hb_level smoothing = here->smoothing;
    smoothing.extend = extend ? ASCEND_HALO : 0;
    descend(here, &smoothing, b, next->spread ? next->spread : next->b);
    if (next->spread)
        hb_exchange_run(next->gather, next->spread, next->b);
    HB_TRY(cycle(multigrid, level + 1, can_extend(multigrid, level + 1), next->b, next->x));
    if (next->spread)
        hb_exchange_run(next->scatter, next->x, next->spread);
    else if (!can_extend(multigrid, level + 1))
        hb_fill_halo(next->x, ASCEND_HALO);
    ascend(here, &smoothing, b, next->spread ? next->spread : next->x, x);
    return HB_OK;
}

hb_status hb_multigrid_cycle(const hb_multigrid *multigrid, int level, const hb_field *b,
                             const hb_field *x) {
    return cycle(multigrid, level, false, b, x);
}

static hb_status cycle_from_first(void *self, const hb_field *b, const hb_field *x) {
    return hb_multigrid_cycle(self, 0, b, x);
}

static hb_status cycle_from_second(void *self, const hb_field *b, const hb_field *x) {
    return hb_multigrid_cycle(self, 1, b, x);
}

static hb_status cycle_from_second_with_halo(void *self, const hb_field *b, const hb_field *x) {
    return cycle(self, 1, true, b, x);
}

hb_map hb_multigrid_map(hb_multigrid *multigrid) {
    return (hb_map){cycle_from_first, multigrid};
}

bool hb_multigrid_gives_halo(const hb_multigrid *multigrid, int width) {
    return width <= ASCEND_HALO && can_extend(multigrid, 1);
}

hb_map hb_multigrid_coarse_map(hb_multigrid *multigrid, bool with_halo) {
    return (hb_map){with_halo ? cycle_from_second_with_halo : cycle_from_second, multigrid};
}
