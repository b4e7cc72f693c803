// Two-level deflation on top of CSLP, which is M^-1 here. With Q = Z E^-1 Z':
//   A-DEF1 and APD:  M^-1 (I - A Q) + Q,          E ~ Z' A Z, with Z bilinear and quadratic
//   TLKM:            (I - M^-1 A Q + Q) M^-1,     E = Z' Z M_2h^-1 A_2h
#include "solver/precond/precond.h"

#include "solver/krylov/krylov.h"
#include "solver/support/names.h"

#include <string.h>

typedef struct {
    hb_multigrid *cslp;
    hb_coarse_operator e;
    hb_krylov krylov;
    const hb_field *fine;   // two work fields, and a third for TLKM
    const hb_field *coarse; // the coarse problem's right-hand side and solution, and TLKM's work
} deflation;

// t = Q v
static hb_status solve_coarse(deflation *d, const hb_field *v, const hb_field *t) {
    hb_context *const context = hb_context_of(v);
    hb_restrict(d->e.transfer, v, &d->coarse[0]);
    const double start = MPI_Wtime();
    d->krylov.reference = 0;
    d->krylov.iterations = 0;
    HB_TRY(d->krylov.method->cycle(&d->krylov, &d->coarse[0], &d->coarse[1]));
    hb_statistics *const s = &context->statistics;
    s->coarse_solve_s += MPI_Wtime() - start;
    s->coarse_iterations +=
        (d->krylov.iterations - s->coarse_iterations) / ++context->coarse_solves;
    s->coarse_failures += d->krylov.stop != HB_CONVERGED;
    hb_prolong(d->e.transfer, &d->coarse[1], t);
    return HB_OK;
}

static hb_status apply_adapted(void *self, const hb_field *v, const hb_field *y) {
    deflation *const d = self;
    const hb_field *const t = &d->fine[0];
    const hb_field *const rest = &d->fine[1];
    HB_TRY(solve_coarse(d, v, t));
    hb_residual(&(hb_operator){d->e.fine_kh, 1}, v, t, rest);
    HB_TRY(hb_multigrid_cycle(d->cslp, 0, rest, y));
    hb_add(y, 1, t);
    return HB_OK;
}

static hb_status apply_tlkm_coarse(void *self, const hb_field *x, const hb_field *y) {
    deflation *const d = self;
    HB_TRY(hb_apply(hb_coarse_map(&d->e, false), x, y));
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
    HB_TRY(hb_apply(hb_helmholtz(d->e.fine_kh), t, &d->fine[1]));
    HB_TRY(hb_multigrid_cycle(d->cslp, 0, &d->fine[1], &d->fine[2]));
    hb_combine(y, 3, (double complex[]){1, -1, 1}, (const hb_field *[]){y, &d->fine[2], t});
    return HB_OK;
}

static hb_status create(const hb_field *kh, const hb_options *options, int order, bool tlkm,
                        hb_map *map) {
    deflation *const d = hb_allocate(hb_context_of(kh), sizeof *d);
    if (!d)
        return HB_NO_MEMORY;
    HB_TRY(hb_cslp_hierarchy(kh, options, 2, &d->cslp));
    const hb_field *const coarse_kh = d->cslp->levels[1].smoothing.op.kh;
    // The paper leaves out the factor 4 of Z' A Z. In TLKM it cancels between M_2h and A_2h.
    const bool unscaled = !tlkm && strcmp(options->coarse_scaling, "paper") == 0;
    d->e = (hb_coarse_operator){.scheme = hb_find(HB_NAMES(hb_coarse_stencils), options->coarse_op),
                                .fine_kh = kh,
                                .coarse_kh = coarse_kh,
                                .transfer = {.order = order},
                                .scale = unscaled ? 0.25 : 1};
    const hb_krylov_method *const method =
        hb_find(HB_NAMES(hb_coarse_krylov_methods), options->coarse_krylov);
    const bool cslp = strcmp(options->coarse_precond, "cslp") == 0;
    // Preconditioned on the right, E is only ever applied to the result of a cycle.
    const bool halo =
        cslp && !method->left && hb_multigrid_gives_halo(d->cslp, d->e.scheme->radius);
    d->krylov = (hb_krylov){.method = method,
                            .a = tlkm ? (hb_map){apply_tlkm_coarse, d} : hb_coarse_map(&d->e, halo),
                            .m = cslp ? hb_multigrid_coarse_map(d->cslp, halo) : (hb_map){0},
                            .max_iter = options->coarse_max_iter,
                            .fresh = true,
                            .tol = options->coarse_tol};
    d->fine = hb_fields_create(hb_grid_of(kh), kh->precision, 2 + tlkm);
    d->coarse = d->fine ? hb_fields_create(hb_grid_of(coarse_kh), kh->precision, 2 + tlkm) : NULL;
    if (!d->coarse)
        return HB_NO_MEMORY;
    *map = (hb_map){tlkm ? apply_tlkm : apply_adapted, d};
    return hb_krylov_setup(&d->krylov, hb_grid_of(coarse_kh), kh->precision);
}

hb_status hb_adef1_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    return create(kh, options, 1, false, map);
}

hb_status hb_apd_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    return create(kh, options, 2, false, map);
}

hb_status hb_tlkm_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    return create(kh, options, 1, true, map);
}
