// A hierarchy of grids, and the V-cycle on it.
#include "solver/precond/multigrid.h"

#include "solver/grid/transfer.h"
#include "solver/grid/vector.h"

// Moves a level onto fewer ranks, if its blocks are small.
static hb_status gather_if_small(hb_multigrid_level *level) {
    const hb_discretisation before = level->discretisation;
    hb_context *const context = before.grid->context;
    const hb_partition *const all = &before.grid->partition;
    const hb_partition fewer = hb_partition_gather(*all, context->gather_below);
    if (fewer.x.parts * fewer.z.parts == all->x.parts * all->z.parts)
        return HB_OK;
    HB_TRY(hb_repartitioned(&before, fewer, &level->discretisation, &level->gather));
    HB_TRY(hb_exchange_create(context, &fewer, all, HB_CORRECTION_HALO, true, &level->scatter));
    level->ungathered = hb_fields_create(before.grid, before.precision, 1);
    return level->ungathered ? HB_OK : HB_NO_MEMORY;
}

static hb_status add_level(hb_multigrid *mg, int l) {
    hb_multigrid_level *const level = &mg->levels[l];
    hb_discretisation *const d = &level->discretisation;
    HB_TRY(hb_coarsened(&level[-1].discretisation, mg->plan.sampling, d));
    if (l >= mg->plan.ungathered_levels)
        HB_TRY(gather_if_small(level));
    level->b = hb_fields_create(d->grid, d->precision, 2);
    if (!level->b)
        return HB_NO_MEMORY;
    level->x = level->b + 1;
    return HB_OK;
}

static bool is_fused(const hb_multigrid *mg) {
    return mg->plan.smoothing.sweeps <= HB_FUSED_SWEEPS;
}

hb_status hb_multigrid_create(const hb_discretisation *finest, hb_multigrid_plan plan,
                              hb_multigrid **multigrid) {
    hb_multigrid *const mg = hb_allocate(finest->grid->context, sizeof *mg);
    if (!mg)
        return HB_NO_MEMORY;
    mg->plan = plan;
    mg->levels[0].discretisation = *finest;
    for (int l = 1; l < plan.depth; l++)
        HB_TRY(add_level(mg, l));
    for (int l = 0; !is_fused(mg) && l < plan.depth - 1; l++) {
        hb_multigrid_level *const level = &mg->levels[l];
        level->unfused = hb_fields_create(level->discretisation.grid, finest->precision, 2);
        if (!level->unfused)
            return HB_NO_MEMORY;
    }
    *multigrid = mg;
    return HB_OK;
}

// y = x after all the Jacobi sweeps, with x NULL for zero. The last sweep writes y, and those
// before it alternate with the level's second work field, so x must not be the first one written.
static void smooth(const hb_multigrid_level *level, const hb_level *s, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    for (int left = s->sweeps; left > 0; left--) {
        const hb_field *const next = left % 2 ? y : &level->unfused[1];
        if (x)
            hb_fill_halo(x, level->discretisation.scheme->halo);
        hb_kernels_for(b, HB_PHASE_SMOOTHER)
            ->jacobi(hb_team_of(b), &s->op, s->weight[0], b, x, next);
        hb_count_call(b, hb_jacobi_cost(!x, b->precision));
        x = next;
    }
}

static void descend(const hb_multigrid_level *level, const hb_level *s, const hb_field *b,
                    const hb_field *coarse) {
    if (level->unfused) {
        smooth(level, s, b, NULL, &level->unfused[0]);
        hb_residual(&level->discretisation, b, &level->unfused[0], &level->unfused[1]);
        hb_restrict(hb_level_transfer(s), &level->unfused[1], coarse);
        return;
    }
    hb_count_call(b, hb_descend_cost(s, b->precision));
    if (level->ungathered) { // gathering has filled the halo
        hb_kernels_for(b, HB_PHASE_SMOOTHER)->descend(hb_team_of(b), s, b, coarse);
    } else { // one exchange serves both halves of the cycle
        const int width = (int)hb_max(hb_descend_halo(s), hb_ascend_halo(s));
        for (hb_overlap o = hb_overlap_begin(b, width); hb_overlap_next(&o);)
            hb_kernels_for(b, HB_PHASE_SMOOTHER)->descend(&o.team, s, b, coarse);
    }
}

static void ascend(const hb_multigrid_level *level, const hb_level *s, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    if (level->unfused) {
        hb_prolong(hb_level_transfer(s), coarse, &level->unfused[1]);
        hb_add(&level->unfused[0], 1, &level->unfused[1]);
        smooth(level, s, b, &level->unfused[0], x);
        return;
    }
    hb_kernels_for(b, HB_PHASE_SMOOTHER)->ascend(hb_team_of(b), s, b, coarse, x);
    hb_count_call(b, hb_ascend_cost(s, b->precision));
}

// Whether a level can compute the halo of its solution, which saves an exchange.
static bool can_extend(const hb_multigrid *mg, int level) {
    return level < mg->plan.depth - 1 && !mg->levels[level].ungathered &&
           hb_ascend_halo(&mg->plan.smoothing) + HB_CORRECTION_HALO <= HB_HALO;
}

// The coarse field that a level restricts to or, on the way up, takes its correction from.
static const hb_field *below(const hb_multigrid_level *level, bool upwards) {
    const hb_multigrid_level *const next = level + 1;
    if (next->ungathered)
        return next->ungathered;
    return upwards ? next->x : next->b;
}

static hb_level smoothing_on(const hb_multigrid *mg, int level, bool extend) {
    hb_level smoothing = mg->plan.smoothing;
    smoothing.op = mg->levels[level].discretisation.op;
    smoothing.extend = extend ? HB_CORRECTION_HALO : 0;
    return smoothing;
}

static hb_status cycle(const hb_multigrid *mg, int level, bool extend, const hb_field *b,
                       const hb_field *x) {
    hb_enter_level(hb_context_of(b), level);
    if (level == mg->plan.depth - 1)
        return hb_apply(mg->last, b, x);
    const hb_multigrid_level *const here = &mg->levels[level];
    const hb_multigrid_level *const next = here + 1;
    const hb_level smoothing = smoothing_on(mg, level, extend);
    descend(here, &smoothing, b, below(here, false));
    if (next->ungathered)
        hb_exchange_run(next->gather, next->ungathered, next->b);
    HB_TRY(cycle(mg, level + 1, can_extend(mg, level + 1), next->b, next->x));
    if (next->ungathered)
        hb_exchange_run(next->scatter, next->x, next->ungathered);
    else if (!can_extend(mg, level + 1))
        hb_fill_halo(next->x, HB_CORRECTION_HALO);
    hb_enter_level(hb_context_of(b), level);
    ascend(here, &smoothing, b, below(here, true), x);
    return HB_OK;
}

hb_status hb_multigrid_cycle(const hb_multigrid *multigrid, int level, const hb_field *b,
                             const hb_field *x) {
    return cycle(multigrid, level, false, b, x);
}

const hb_field *hb_multigrid_correction(const hb_multigrid *multigrid) {
    return below(multigrid->levels, true);
}

void hb_multigrid_finish(const hb_multigrid *multigrid, const hb_field *b, const hb_field *x) {
    const hb_level smoothing = smoothing_on(multigrid, 0, false);
    hb_fill_halo(b, hb_ascend_halo(&smoothing));
    hb_fill_halo(hb_multigrid_correction(multigrid), HB_CORRECTION_HALO);
    ascend(multigrid->levels, &smoothing, b, hb_multigrid_correction(multigrid), x);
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
    return width <= HB_CORRECTION_HALO && can_extend(multigrid, 1);
}

hb_map hb_multigrid_coarse_map(hb_multigrid *multigrid, bool with_halo) {
    return (hb_map){with_halo ? cycle_from_second_with_halo : cycle_from_second, multigrid};
}
