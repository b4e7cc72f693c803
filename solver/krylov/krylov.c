// The tables of Krylov methods, and their common set-up and stopping rules.
#include "solver/krylov/krylov.h"

#include <math.h>

enum { LONGEST_BASIS = 20000 };

const hb_krylov_method hb_krylov_methods[] = {
    {"gmres", hb_gmres, .left = true, .fields = 1, .fields_per_step = 1},
    {"gmres-right", hb_gmres, .fields = 1, .fields_per_step = 1},
    {"fgmres", hb_gmres, .flexible = true, .fields_per_step = 2},
    {"gcr", hb_gcr, .flexible = true, .fields_per_step = 2},
    {"bicgstab", hb_bicgstab, .fields = 7},
    {"refinement", hb_refinement, .fields = 1, .stationary = true},
    {.name = NULL},
};

const hb_krylov_method hb_coarse_krylov_methods[] = {
    {"gmres", hb_gmres, .left = true, .fields = 1, .fields_per_step = 1},
    {"gmres-right", hb_gmres, .fields = 1, .fields_per_step = 1},
    {"bicgstab", hb_bicgstab, .left = true, .fields = 7},
    {.name = NULL},
};

hb_status hb_krylov_setup(hb_krylov *k, const hb_grid *grid, hb_precision precision) {
    k->work = hb_fields_create(grid, precision, k->method->fields);
    if (!k->work)
        return HB_NO_MEMORY;
    k->restart = (int)hb_min(k->restart ? k->restart : k->max_iter, k->max_iter);
    if (k->method->fields_per_step == 0)
        return HB_OK;
    k->restart = (int)hb_min(k->restart, LONGEST_BASIS);
    const size_t n = (size_t)k->restart + 2;
    k->steps = hb_allocate(grid->context, n * (sizeof(hb_krylov_step) + 2 * sizeof(double complex) +
                                               sizeof(hb_field *)));
    if (!k->steps)
        return HB_NO_MEMORY;
    k->coefficients = (double complex *)(k->steps + n);
    k->operands = (const hb_field **)(k->coefficients + 2 * n);
    return hb_basis_grow(k, grid, precision);
}

hb_status hb_precondition(const hb_krylov *k, const hb_field *x, const hb_field *y) {
    if (k->m.apply)
        return hb_apply(k->m, x, y);
    hb_scale(y, 1, x);
    return HB_OK;
}

bool hb_krylov_begin(hb_krylov *k, double norm) {
    if (k->reference == 0)
        k->reference = norm;
    k->stop = !isfinite(norm)                 ? HB_NOT_FINITE
              : norm <= k->tol * k->reference ? HB_CONVERGED
                                              : HB_MAX_ITER;
    return k->stop == HB_MAX_ITER && k->iterations < k->max_iter;
}

bool hb_krylov_advance(hb_krylov *k, int steps, double norm) {
    k->iterations++;
    if (k->monitor)
        k->monitor(k->monitor_data, k->iterations, norm / k->reference);
    return hb_krylov_begin(k, norm) && steps < k->restart;
}

double hb_norm_left(double complex square, double complex removed) {
    return sqrt(fabs(creal(square - removed)));
}

const char *hb_stop_name(hb_stop stop) {
    static const char *const names[] = {"converged", "max-iter", "breakdown", "stagnated",
                                        "not-finite"};
    return names[stop];
}
