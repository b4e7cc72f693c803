// One solve: Krylov cycles, each followed by the true residual in double precision.
#include "solver/solver.h"

#include <math.h>

// A Dirichlet row reads u = g. Where h > 1 it counts as u / h^2 = g / h^2, like the rows beside it,
// or large cells would loosen the tolerance.
static double norm_of(hb_solver *s, const double complex *b) {
    const hb_layout *const g = &s->grid->layout;
    const double boundary_weight = g->dirichlet ? fmin(1, pow(s->spacing, -4)) : 1;
    double square = 0;
#pragma omp parallel for num_threads(s->options.threads) reduction(+ : square)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++) {
            const double complex value = b[z * g->nx + x];
            square += (boundary_weight < 1 && hb_sides(g, x, z) ? boundary_weight : 1) *
                      (creal(value) * creal(value) + cimag(value) * cimag(value));
        }
    hb_sum(&s->context, &square, 1);
    return sqrt(square);
}

// The first guess is zero, apart from the values on a Dirichlet boundary.
static void load(const hb_solver *s, const double complex *b, double scale) {
    const hb_layout *const g = &s->grid->layout;
    const double boundary_scale = scale / (s->spacing * s->spacing);
#pragma omp parallel for num_threads(s->options.threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++) {
            const double complex value = b[z * g->nx + x];
            hb_set(s->b, x, z, scale * value);
            hb_set(s->x, x, z, g->dirichlet && hb_sides(g, x, z) ? boundary_scale * value : 0);
        }
}

const double complex *hb_on_own_block(hb_caller *caller, const double complex *theirs) {
    return caller ? (const double complex *)hb_caller_fetch(caller, (const double *)theirs, 2)
                  : theirs;
}

void hb_unload(const hb_field *x, double scale, hb_caller *caller, double complex *theirs) {
    const hb_layout *const g = x->layout;
    double complex *const u = caller ? hb_caller_array(caller) : theirs;
#pragma omp parallel for num_threads(hb_team_of(x)->threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t i = 0; i < g->nx; i++)
            u[z * g->nx + i] = scale * hb_get(x, i, z);
    if (caller)
        hb_caller_return(caller, theirs);
}

static double true_residual(const hb_solver *s) {
    hb_residual(&(hb_operator){s->kh, 1}, s->b, s->x, s->r);
    return hb_norm(s->r);
}

// Corrects x from the residual r, whose norm is given.
static hb_status cycle(hb_solver *s, double norm) {
    static const double SINGLE_GAIN =
        1e-5; // about the most that one cycle in single precision gains
    hb_krylov *const k = &s->krylov;
    if (!s->cycles_in_single) {
        k->fresh = k->iterations == 0 && !s->grid->layout.dirichlet;
        return k->method->cycle(k, s->r, s->x);
    }
    k->fresh = true;
    k->reference = 1 / norm;
    k->tol = fmax(s->options.tol, SINGLE_GAIN * norm);
    hb_convert(&s->single[0], false, 1 / norm, s->r);
    HB_TRY(k->method->cycle(k, &s->single[0], &s->single[1]));
    hb_convert(s->x, true, norm, &s->single[1]);
    return HB_OK;
}

static hb_status iterate(hb_solver *s) {
    enum { PATIENCE = 3 }; // cycles in a row that may gain nothing
    hb_krylov *const k = &s->krylov;
    hb_statistics *const result = &s->context.statistics;
    const bool left = k->method->left;
    k->iterations = 0;
    k->reference = left ? 0 : 1;
    k->tol = s->options.tol;
    result->residual = true_residual(s);
    for (int idle = 0; !(result->residual <= s->options.tol) || (left && k->iterations > 0);) {
        const double before = result->residual;
        const int earlier = k->iterations;
        HB_TRY(cycle(s, before));
        result->iterations = k->iterations;
        result->residual = true_residual(s);
        if (k->method->stationary && k->monitor)
            k->monitor(k->monitor_data, k->iterations, result->residual);
        const bool gained = result->residual < (k->stop == HB_MAX_ITER ? 1 : 0.9) * before;
        idle = k->iterations > earlier && (gained || left) ? 0 : idle + 1;
        if (!isfinite(result->residual) || k->stop == HB_NOT_FINITE)
            result->stop = HB_NOT_FINITE;
        else if (left ? k->stop == HB_CONVERGED : result->residual <= s->options.tol)
            result->stop = HB_CONVERGED;
        else if (k->iterations >= k->max_iter)
            result->stop = HB_MAX_ITER;
        else if (idle == PATIENCE)
            result->stop = k->stop == HB_BREAKDOWN ? HB_BREAKDOWN : HB_STAGNATED;
        else
            continue;
        break;
    }
    return HB_OK;
}

static hb_status solve(hb_solver *s, const double complex *b, double complex *u) {
    const double norm = norm_of(s, b);
    if (!isfinite(norm))
        return HB_REFUSE(&s->context.message,
                         "the right-hand side holds a value that is not finite");
    load(s, b, norm > 0 ? 1 / norm : 0);
    HB_TRY(iterate(s));
    if (s->context.statistics.stop == HB_NOT_FINITE)
        HB_TRY(hb_all_ok(s->context.comm, s->context.starved ? HB_NO_MEMORY : HB_OK,
                         &s->context.message));
    // The preconditioned residual stands for the error, which A, of norm 8, turns into a residual.
    s->context.statistics.promised_residual =
        s->options.tol * (s->krylov.method->left ? fmax(1, 8 * hb_norm(s->x)) : 1);
    hb_enter(&s->context, HB_PHASE_OTHER);
    hb_unload(s->x, norm * s->spacing * s->spacing, s->caller, u);
    return HB_OK;
}

hb_status hb_solve(hb_solver *solver, const double complex *b, double complex *u,
                   hb_statistics *statistics, hb_message *message) {
    hb_context *const context = &solver->context;
    context->message = (hb_message){{0}};
    context->coarse_solves = 0;
    context->starved = false;
    const double start = hb_clock(context);
    context->statistics = (hb_statistics){.stop = HB_CONVERGED};
    const hb_status status = solve(solver, hb_on_own_block(solver->caller, b), u);
    hb_enter(context, HB_PHASE_OTHER);
    context->statistics.solve_s = hb_clock(context) - start;
    context->statistics.allocated_bytes = context->allocated;
    *statistics = context->statistics;
    *message = context->message;
    return status;
}
