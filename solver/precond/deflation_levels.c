// The deflation methods: their levels, with an operator, a smoother and a solver on each.
//
// A-DEF1, APD and TLKM have two levels. MADP, multilevel adapted deflation (Chen, Dwarka and Vuik,
// arXiv:2412.04980), is APD with any number: the solver of each middle level is itself a step of
// deflation, alone or as the preconditioner of FGMRES. Only the last level's problem is left to a
// Krylov method by itself. By default that level has about three points per wavelength, so that its
// many iterations take a fraction of the nodes, which usually stay in cache.
#include "solver/precond/deflation_levels.h"

#include "solver/krylov/inner.h"
#include "solver/precond/cslp.h"
#include "solver/precond/deflation.h"
#include "solver/scheme/coarse_operator.h"

#include <math.h>
#include <string.h>

// The last level's greatest kH, unless `levels` is given. A closed cavity needs its resonances
// placed more exactly.
static const double OPEN_LIMIT = 2.2, CLOSED_LIMIT = 1.3;

// The authors' GMRES on a shifted operator: its tolerance, and its most steps over the fourth root
// of the nodes.
static const double SHIFTED_TOLERANCE = 0.1, SHIFTED_STEPS = 6;

typedef struct {
    const hb_options *options;
    int order, levels;
    bool tlkm;
} method;

static bool is(const char *option, const char *value) {
    return option && strcmp(option, value) == 0;
}

static const hb_coarse_stencil *named_stencil(const method *m) {
    return hb_find(HB_NAMES(hb_coarse_stencils), m->options->coarse_op);
}

// The operator of a level's coarser one, with that discretisation's shift. NULL without memory.
static const hb_coarse_operator *create_operator(const method *m, const hb_level *finer,
                                                 const hb_discretisation *d) {
    // The paper leaves out the factor of each Z' A Z: 4, or in 3D 8. In TLKM it cancels between M_H
    // and A_H.
    const bool unscaled = !m->tlkm && is(m->options->coarse_scaling, "paper");
    const hb_coarse_stencil *const first = named_stencil(m);
    const int dimensions = d->scheme->dimensions;
    return hb_coarse_operator_create(
        (hb_coarse_operator){.stencil =
                                 d->halvings == 1 ? first : hb_deeper_stencil(first, dimensions),
                             .fine = finer->discretisation.op,
                             .coarse = d->op,
                             .transfer = {.order = m->order},
                             .scale = unscaled ? ldexp(1, -dimensions * d->halvings) : 1,
                             .loss = is(m->options->coarse_loss, "medium") ? d->loss : 0},
        d);
}

static hb_krylov krylov_named(const char *name, double tol, int max_iter) {
    return (hb_krylov){.method = hb_find(HB_NAMES(hb_coarse_krylov_methods), name),
                       .max_iter = max_iter,
                       .tol = tol};
}

static hb_status create_inner(const hb_level *level, hb_krylov krylov, hb_inner_role role,
                              bool stays_with_holders, hb_map *map) {
    return hb_inner_solver_create(krylov, role, stays_with_holders, level->discretisation.grid,
                                  level->discretisation.precision, map);
}

static bool smooths_by_gmres(const method *m, const hb_level *level) {
    return level->number >= 2 && is(m->options->deep_cslp, "gmres");
}

// M^-1 on the level below `finer`. `cslp` is the shifted operator's level on the same grid.
static hb_status create_smoother(const method *m, const hb_level *finer, const hb_level *cslp) {
    hb_level *const level = finer->coarser;
    level->smoother = hb_cycle_map(cslp);
    if (!smooths_by_gmres(m, level))
        return HB_OK;
    const hb_coarse_operator *const shifted = create_operator(m, finer, &cslp->discretisation);
    if (!shifted)
        return HB_NO_MEMORY;
    const double nodes = (double)hb_nodes(hb_size_of(level->discretisation.grid));
    hb_krylov gmres =
        krylov_named("gmres-right", SHIFTED_TOLERANCE, (int)(SHIFTED_STEPS * pow(nodes, 0.25)));
    gmres.a = hb_coarse_operator_map(shifted, false);
    return create_inner(level, gmres, HB_SMOOTHING, false, &level->smoother);
}

static hb_status step_once(void *self, const hb_field *b, const hb_field *x) {
    hb_context *const context = hb_context_of(b);
    context->statistics.level_iterations[context->level]++;
    return hb_apply(hb_deflation_map(self), b, x);
}

// Under FGMRES, only the first coarse level takes more than one step.
static hb_status create_middle_solver(const method *m, hb_level *level) {
    const hb_options *const o = m->options;
    HB_TRY(hb_level_create_work(level, HB_DEFLATION_WORK));
    level->solver = (hb_map){step_once, level};
    if (is(o->middle_krylov, "none"))
        return HB_OK;
    hb_krylov krylov =
        krylov_named(o->middle_krylov, o->middle_tol, level->number == 1 ? o->middle_max_iter : 1);
    krylov.a = level->a;
    krylov.m = hb_deflation_map(level);
    return create_inner(level, krylov, HB_MIDDLE_SOLVE, false, &level->solver);
}

static hb_status create_last_solver(const method *m, const hb_level *finer, const hb_level *cslp,
                                    const hb_coarse_operator *e) {
    const hb_options *const o = m->options;
    hb_level *const level = finer->coarser;
    hb_krylov krylov = krylov_named(o->coarse_krylov, o->coarse_tol, o->coarse_max_iter);
    const bool preconditioned = is(o->coarse_precond, "cslp");
    const bool by_gmres = preconditioned && smooths_by_gmres(m, level);
    // Preconditioned on the right, E is only ever applied to the result of a cycle.
    if (preconditioned && !by_gmres && !krylov.method->left &&
        hb_cycle_can_give_halo(cslp, e->stencil->radius)) {
        level->a = hb_coarse_operator_map(e, true);
        level->smoother = hb_cycle_with_halo_map(cslp);
    }
    if (m->tlkm)
        HB_TRY(hb_level_create_work(level, HB_TLKM_COARSE_WORK));
    krylov.a = m->tlkm ? hb_tlkm_coarse_map(finer) : level->a;
    if (preconditioned)
        krylov.m = level->smoother;
    const bool grows_a_basis = by_gmres || krylov.method->step_count > 0;
    return create_inner(level, krylov, HB_COARSE_SOLVE, level->gather && !grows_a_basis,
                        &level->solver);
}

// Appends the level on the grid of `cslp`, which is a level of the shifted operator.
static hb_status append_level(const method *m, hb_level *finer, const hb_level *cslp_finer) {
    const hb_level *const cslp = cslp_finer->coarser;
    // The multilevel paper's code injects on the sides, which suits its unscaled rows there.
    const bool inject = m->levels > 2 && is(m->options->coarse_scaling, "paper") &&
                        hb_is_rediscretised(named_stencil(m));
    const bool mirror = named_stencil(m)->form == HB_SEPARABLE;
    const hb_discretisation unshifted = hb_shifted(&cslp->discretisation, 1);
    HB_TRY(hb_level_append_like(finer, (hb_transfer){m->order, mirror, inject}, &unshifted,
                                cslp_finer));
    const hb_coarse_operator *const e = create_operator(m, finer, &unshifted);
    if (!e)
        return HB_NO_MEMORY;
    finer->coarser->a = hb_coarse_operator_map(e, false);
    HB_TRY(create_smoother(m, finer, cslp));
    return cslp->number + 1 < m->levels ? create_middle_solver(m, finer->coarser)
                                        : create_last_solver(m, finer, cslp, e);
}

// The deflation's levels share the grids and the media of CSLP's. Two levels with a stencil from
// the first paper take k at their own nodes, as that does.
static hb_status create(const hb_discretisation *a, method m, hb_map *map) {
    const bool injected = m.levels == 2 && named_stencil(&m)->form != HB_SEPARABLE;
    hb_level *cslp = NULL;
    hb_level *finest = NULL;
    HB_TRY(hb_cslp_levels(a, m.options, 2, injected ? HB_INJECTED : HB_WEIGHTED, &cslp));
    HB_TRY(hb_level_create(a, &finest));
    HB_TRY(hb_level_create_work(finest, m.tlkm ? HB_TLKM_WORK : HB_DEFLATION_WORK));
    finest->smoother = hb_cycle_map(cslp);
    for (hb_level *level = finest; level->number + 1 < m.levels; level = level->coarser) {
        HB_TRY(append_level(&m, level, cslp));
        cslp = cslp->coarser;
    }
    *map = m.tlkm ? hb_tlkm_map(finest) : hb_deflation_map(finest);
    return HB_OK;
}

hb_status hb_adef1_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, (method){options, .order = 1, .levels = 2}, map);
}

hb_status hb_apd_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, (method){options, .order = 2, .levels = 2}, map);
}

hb_status hb_tlkm_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, (method){options, .order = 1, .levels = 2, .tlkm = true}, map);
}

// As many as the waves allow.
static int resolving_levels(const hb_discretisation *d) {
    const double limit = hb_is_open(d) ? OPEN_LIMIT : CLOSED_LIMIT;
    int levels = 2;
    while (levels < HB_MOST_LEVELS && ldexp(d->greatest_kh, levels) <= limit)
        levels++;
    return levels;
}

// Warns if an even size ends the levels before the waves or the caller do.
static int count_madp_levels(const hb_discretisation *d, const hb_options *options) {
    const hb_index grid = hb_size_of(d->grid);
    const int wanted = options->levels ? options->levels : resolving_levels(d);
    const int possible = (int)hb_max(hb_cslp_level_count(grid), 2);
    if (wanted <= possible)
        return wanted;
    int halvings = wanted - 1;
    while (hb_cslp_level_count(hb_cells_rounded_up(grid, 1 << halvings)) <= halvings ||
           1 << halvings > hb_shortest_side(grid))
        halvings--;
    hb_message *const message = &d->grid->context->message;
    if (halvings >= possible)
        hb_warn(
            message,
            "madp's levels end at an even size on this grid, after %d; one whose cells number a "
            "multiple of %d each way, such as %s, would have %d",
            possible, 1 << halvings, hb_size_text(hb_cells_rounded_up(grid, 1 << halvings)).text,
            halvings + 1);
    else if (options->levels)
        hb_warn(message, "a %s grid is too small for `levels` %d, so madp takes %d",
                hb_size_text(grid).text, wanted, possible);
    return possible;
}

hb_status hb_madp_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    HB_TRY(create(d, (method){options, .order = 2, .levels = count_madp_levels(d, options)}, map));
    map->shortcut = hb_deflation_shortcut(map->self);
    return HB_OK;
}

void hb_madp_describe(const void *self, hb_statistics *statistics) {
    statistics->levels = hb_last_level((hb_level *)self)->number + 1;
}
