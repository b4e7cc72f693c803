// The Helmholtz equation on one grid, under one scheme.
#include "solver/scheme/discretisation.h"

#include <math.h>

const hb_named_scheme hb_schemes[] = {
    {"five-point", &hb_five_point}, {"compact", &hb_compact}, {.name = NULL}};

bool hb_problem_is_open(const hb_problem *problem) {
    return hb_fixed_sides(problem) != HB_ALL_SIDES;
}

bool hb_is_open(const hb_discretisation *d) {
    return d->grid->layout.fixed != HB_ALL_SIDES;
}

// Moves a discretisation onto a grid, with a field for its kh that is still to be filled.
static hb_status place_on(hb_discretisation *d, const hb_grid *grid) {
    d->grid = grid;
    d->op.kh = hb_real_field_create(grid, d->precision);
    return d->op.kh ? HB_OK : HB_NO_MEMORY;
}

// Call once kh and its halo are filled.
static hb_status prepare(hb_discretisation *d) {
    return d->scheme->prepare ? d->scheme->prepare(d) : HB_OK;
}

hb_status hb_discretise(const hb_scheme *scheme, const hb_domain *domain, const hb_grid *grid,
                        const hb_problem *problem, hb_precision precision, hb_discretisation *d) {
    *d = (hb_discretisation){scheme,
                             .precision = precision,
                             .op = {scheme->stencil},
                             .layer_kind = domain->kind,
                             .layer = domain->layer,
                             .loss = problem->quality > 0 ? 1 / problem->quality : 0};
    *d = hb_shifted(d, 1);
    HB_TRY(place_on(d, grid));
    const hb_layout *const g = &grid->layout;
    double greatest = 0;
#pragma omp parallel for num_threads(grid->context->team.threads) reduction(max : greatest)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++) {
            const double kh = problem->spacing * problem->wavenumber[z * g->nx + x];
            hb_set(d->op.kh, x, z, kh);
            greatest = kh > greatest ? kh : greatest;
        }
    MPI_Allreduce(&greatest, &d->greatest_kh, 1, MPI_DOUBLE, MPI_MAX, grid->context->comm);
    hb_fill_halo(d->op.kh, HB_HALO);
    return prepare(d);
}

hb_discretisation hb_shifted(const hb_discretisation *d, double complex shift) {
    hb_discretisation shifted = *d;
    shifted.op.shift = shift + hb_complex(0, d->loss);
    return shifted;
}

// The root of the mean of (kh)^2 around a global node, mirrored at the boundary. Taken halving by
// halving, these taps reach as far as a mean over one coarse cell does.
static inline double averaged_kh(const hb_discretisation *d, int64_t gx, int64_t gz) {
    const hb_layout *const g = &d->grid->layout;
    const double side = d->halvings == 0 ? 0.25 : 0.125;
    const double taps[3] = {side, 1 - 2 * side, side};
    double sum = 0;
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++) {
            const double kh = creal(hb_get(d->op.kh, hb_reflect(gx + i - 1, g->global_nx) - g->x0,
                                           hb_reflect(gz + j - 1, g->global_nz) - g->z0));
            sum += taps[i] * taps[j] * kh * kh;
        }
    return sqrt(sum);
}

hb_status hb_coarsened(const hb_discretisation *fine, hb_sampling sampling,
                       hb_discretisation *coarse) {
    hb_context *const context = fine->grid->context;
    const hb_layout *const f = &fine->grid->layout;
    const hb_grid *grid = NULL;
    HB_TRY(hb_grid_create(context, hb_partition_coarsen(fine->grid->partition), f->fixed, &grid));
    *coarse = *fine;
    coarse->halvings++;
    coarse->greatest_kh *= 2;
    for (hb_direction d = HB_X; d <= HB_Z; d++)
        for (int end = 0; end < 2; end++)
            coarse->layer.sides[d][end].width /= 2;
    HB_TRY(place_on(coarse, grid));
    const hb_layout *const c = &grid->layout;
#pragma omp parallel for num_threads(context->team.threads)
    for (int64_t z = 0; z < c->nz; z++)
        for (int64_t x = 0; x < c->nx; x++) {
            const int64_t gx = 2 * (c->x0 + x);
            const int64_t gz = 2 * (c->z0 + z);
            const double kh = sampling == HB_AVERAGED
                                  ? averaged_kh(fine, gx, gz)
                                  : creal(hb_get(fine->op.kh, gx - f->x0, gz - f->z0));
            hb_set(coarse->op.kh, x, z, 2 * kh);
        }
    hb_fill_halo(coarse->op.kh, HB_HALO);
    return prepare(coarse);
}

hb_status hb_repartitioned(const hb_discretisation *from, hb_partition partition,
                           hb_discretisation *to, hb_exchange **exchange) {
    hb_context *const context = from->grid->context;
    const hb_grid *grid = NULL;
    HB_TRY(hb_grid_create(context, partition, from->grid->layout.fixed, &grid));
    HB_TRY(hb_exchange_create(context, &from->grid->partition, &grid->partition, HB_HALO, true,
                              exchange));
    *to = *from;
    HB_TRY(place_on(to, grid));
    hb_exchange_run(*exchange, from->op.kh, to->op.kh);
    return prepare(to);
}

static hb_status apply(void *self, const hb_field *x, const hb_field *y) {
    const hb_discretisation *const d = self;
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_kernels_for(y, HB_PHASE_OPERATOR)->apply(&o.team, &d->op, x, y);
    hb_count_call(y, hb_apply_cost(&d->op, y->precision));
    return HB_OK;
}

hb_map hb_operator_map(const hb_discretisation *d) {
    return (hb_map){apply, (void *)d};
}

void hb_residual(const hb_discretisation *d, const hb_field *b, const hb_field *x,
                 const hb_field *r) {
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_kernels_for(r, HB_PHASE_OPERATOR)->residual(&o.team, &d->op, b, x, r);
    hb_count_call(r, hb_residual_cost(&d->op, r->precision));
}

void hb_converted_residual(const hb_discretisation *d, double scale, const hb_field *b,
                           hb_rows b_rows, const hb_field *x, const hb_field *r) {
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_kernels_for(x, HB_PHASE_OPERATOR)
            ->converted_residual(&o.team, &d->op, scale, b, b_rows, x, r);
    const double b_share =
        (double)hb_max(b_rows.z1 - b_rows.z0, 0) / (double)hb_max(x->layout->nz, 1);
    hb_count_call(x, hb_converted_residual_cost(&d->op, b_share, x->precision));
}
