// Two-level deflation on top of CSLP, which is M^-1 here. With Q = Z E^-1 Z':
//   A-DEF1 and APD:  M^-1 (I - A Q) + Q,          E ~ Z' A Z, with Z bilinear and quadratic
//   TLKM:            (I - M^-1 A Q + Q) M^-1,     E = Z' Z M_2h^-1 A_2h
#include "solver/precond/precond.h"

#include "solver/grid/transfer.h"
#include "solver/support/names.h"

#include <string.h>

typedef struct {
    hb_discretisation a;
    hb_multigrid *cslp;
    hb_coarse_operator e;
    hb_krylov krylov;
    const hb_field *fine;   // two work fields, and a third for TLKM
    const hb_field *coarse; // the coarse problem's right-hand side and solution, and TLKM's work
} deflation;

// y = E x
static hb_status apply_coarse(void *self, const hb_field *x, const hb_field *y) {
    const deflation *const d = self;
    for (hb_overlap o = hb_overlap_begin(x, d->e.stencil->radius); hb_overlap_next(&o);)
        hb_kernels_for(y, HB_PHASE_COARSE)->coarse(&o.team, &d->e, x, y);
    hb_count_call(y, hb_coarse_cost(&d->e, y->precision));
    return HB_OK;
}

// The same for an x that has its halo.
static hb_status apply_coarse_with_halo(void *self, const hb_field *x, const hb_field *y) {
    const deflation *const d = self;
    hb_kernels_for(y, HB_PHASE_COARSE)->coarse(hb_team_of(y), &d->e, x, y);
    hb_count_call(y, hb_coarse_cost(&d->e, y->precision));
    return HB_OK;
}

// t = Q v
static hb_status solve_coarse(deflation *d, const hb_field *v, const hb_field *t) {
    hb_context *const context = hb_context_of(v);
    hb_restrict(d->e.transfer, v, &d->coarse[0]);
    hb_enter_level(context, 1);
    const double start = MPI_Wtime();
    d->krylov.reference = 0;
    d->krylov.iterations = 0;
    HB_TRY(d->krylov.method->cycle(&d->krylov, &d->coarse[0], &d->coarse[1]));
    hb_statistics *const s = &context->statistics;
    s->coarse_solve_s += MPI_Wtime() - start;
    s->coarse_iterations +=
        (d->krylov.iterations - s->coarse_iterations) / ++context->coarse_solves;
    s->coarse_failures += d->krylov.stop != HB_CONVERGED;
    hb_enter_level(context, 0);
    hb_prolong(d->e.transfer, &d->coarse[1], t);
    return HB_OK;
}

static hb_status apply_adapted(void *self, const hb_field *v, const hb_field *y) {
    deflation *const d = self;
    const hb_field *const t = &d->fine[0];
    const hb_field *const rest = &d->fine[1];
    HB_TRY(solve_coarse(d, v, t));
    hb_residual(&d->a, v, t, rest);
    HB_TRY(hb_multigrid_cycle(d->cslp, 0, rest, y));
    hb_add(y, 1, t);
    return HB_OK;
}

static hb_status apply_tlkm_coarse(void *self, const hb_field *x, const hb_field *y) {
    deflation *const d = self;
    HB_TRY(apply_coarse(d, x, y));
    HB_TRY(hb_multigrid_cycle(d->cslp, 1, y, &d->coarse[2]));
    hb_prolong(d->e.transfer, &d->coarse[2], &d->fine[1]);
    hb_restrict(d->e.transfer, &d->fine[1], y);
    return HB_OK;
}

static hb_status apply_tlkm(void *self, const hb_field *v, const hb_field *y) {
    deflation *const d = self;
    const hb_field *const t = &d->fine[0];
    HB_TRY(hb_multigrid_cycle(d->cslp, 0, v, y));
    HB_TRY(solve_coarse(d, y, t));
    HB_TRY(hb_apply(hb_operator_map(&d->a), t, &d->fine[1]));
    HB_TRY(hb_multigrid_cycle(d->cslp, 0, &d->fine[1], &d->fine[2]));
    hb_combine(y, 3, (double complex[]){1, -1, 1}, (const hb_field *[]){y, &d->fine[2], t});
    return HB_OK;
}

static hb_status set_up_coarse_solve(deflation *d, const hb_options *options, bool tlkm) {
    const hb_krylov_method *const method =
        hb_find(HB_NAMES(hb_coarse_krylov_methods), options->coarse_krylov);
    d->krylov = (hb_krylov){.method = method,
                            .a = {tlkm ? apply_tlkm_coarse : apply_coarse, d},
                            .max_iter = options->coarse_max_iter,
                            .fresh = true,
                            .tol = options->coarse_tol};
    if (strcmp(options->coarse_precond, "cslp") == 0) {
        // Preconditioned on the right, E is only ever applied to the result of a cycle.
        const bool halo = !method->left && hb_multigrid_gives_halo(d->cslp, d->e.stencil->radius);
        d->krylov.m = hb_multigrid_coarse_map(d->cslp, halo);
        if (halo)
            d->krylov.a.apply = apply_coarse_with_halo;
    }
    return hb_krylov_setup(&d->krylov, hb_grid_of(d->coarse), d->a.precision);
}

static hb_status create(const hb_discretisation *a, const hb_options *options, int order, bool tlkm,
                        hb_map *map) {
    deflation *const d = hb_allocate(a->grid->context, sizeof *d);
    if (!d)
        return HB_NO_MEMORY;
    d->a = *a;
    HB_TRY(hb_cslp_hierarchy(a, options, 2, &d->cslp));
    const hb_discretisation coarse = hb_shifted(&d->cslp->levels[1].discretisation, 1);
    // The paper leaves out the factor 4 of Z' A Z. In TLKM it cancels between M_2h and A_2h.
    const bool unscaled = !tlkm && strcmp(options->coarse_scaling, "paper") == 0;
    const bool lossy = options->coarse_loss && strcmp(options->coarse_loss, "medium") == 0;
    d->e =
        (hb_coarse_operator){.stencil = hb_find(HB_NAMES(hb_coarse_stencils), options->coarse_op),
                             .fine = a->op,
                             .coarse = coarse.op,
                             .transfer = {.order = order},
                             .scale = unscaled ? 0.25 : 1,
                             .loss = lossy ? a->loss : 0};
    d->fine = hb_fields_create(a->grid, a->precision, 2 + tlkm);
    d->coarse = d->fine ? hb_fields_create(coarse.grid, a->precision, 2 + tlkm) : NULL;
    if (!d->coarse)
        return HB_NO_MEMORY;
    *map = (hb_map){tlkm ? apply_tlkm : apply_adapted, d};
    return set_up_coarse_solve(d, options, tlkm);
}

hb_status hb_adef1_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, options, 1, false, map);
}

hb_status hb_apd_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, options, 2, false, map);
}

hb_status hb_tlkm_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    return create(d, options, 1, true, map);
}
