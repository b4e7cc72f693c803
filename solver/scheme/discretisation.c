// The Helmholtz equation on one grid, under one scheme.
#include "solver/scheme/discretisation.h"

#include <math.h>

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
                        const hb_equation *equation, hb_precision precision, hb_discretisation *d) {
    *d = (hb_discretisation){scheme,
                             .precision = precision,
                             .op = {scheme->stencil},
                             .layer_kind = domain->kind,
                             .layer = domain->layer,
                             .loss = equation->quality > 0 ? 1 / equation->quality : 0};
    *d = hb_shifted(d, 1);
    HB_TRY(place_on(d, grid));
    const hb_box block = hb_local_block(&grid->layout);
    double greatest = 0;
#pragma omp parallel for num_threads(grid->context->team.threads) reduction(max : greatest)
    for (int64_t row = 0; row < hb_box_rows(block); row++)
        for (hb_index node = hb_row_start(block, row); node.x < block.end.x; node.x++) {
            const double kh = equation->spacing * equation->wavenumber[row * block.end.x + node.x];
            hb_set(d->op.kh, node, kh);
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

// The root of the mean of (kh)^2 around a node, mirrored at the boundary. Taken halving by halving,
// the taps of HB_AVERAGED spread as far as a mean over one coarse cell does.
static inline double averaged_kh(const hb_discretisation *d, hb_sampling sampling,
                                 hb_index centre) {
    const hb_layout *const g = &d->grid->layout;
    const double side = d->halvings == 0 || sampling == HB_WEIGHTED ? 0.25 : 0.125;
    const double taps[3] = {side, 1 - 2 * side, side};
    const int radius_y = hb_is_flat(g->global, HB_Y) ? 0 : 1;
    int64_t near[HB_AXES][3]; // the indices before the centre, at it and after it
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int i = 0; i < 3; i++)
            near[axis][i] = hb_mirrored(g, axis, centre.at[axis] + i - 1);
    double sum = 0;
    for (int j = 1 - radius_y; j <= 1 + radius_y; j++)
        for (int k = 0; k < 3; k++)
            for (int i = 0; i < 3; i++) {
                const hb_index node = {.x = near[HB_X][i], .y = near[HB_Y][j], .z = near[HB_Z][k]};
                const double kh = hb_get_real(d->op.kh, node);
                sum += taps[i] * taps[k] * (radius_y ? taps[j] : 1) * kh * kh;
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
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int end = 0; end < 2; end++)
            coarse->layer.sides[axis][end].width /= 2;
    HB_TRY(place_on(coarse, grid));
    const hb_box block = hb_local_block(&grid->layout);
#pragma omp parallel for num_threads(context->team.threads)
    for (int64_t row = 0; row < hb_box_rows(block); row++)
        for (hb_index node = hb_row_start(block, row); node.x < block.end.x; node.x++) {
            const hb_index global = hb_plus(grid->layout.origin, node);
            const hb_index on_fine = hb_minus(hb_plus(global, global), f->origin);
            const double kh = sampling == HB_INJECTED ? hb_get_real(fine->op.kh, on_fine)
                                                      : averaged_kh(fine, sampling, on_fine);
            hb_set(coarse->op.kh, node, 2 * kh);
        }
    hb_fill_halo(coarse->op.kh, HB_HALO);
    return prepare(coarse);
}

hb_status hb_repartitioned(const hb_discretisation *from, hb_partition partition,
                           hb_discretisation *to, hb_exchange **exchange) {
    hb_context *const context = from->grid->context;
    const hb_grid *grid = NULL;
    HB_TRY(hb_grid_create(context, partition, from->grid->layout.fixed, &grid));
    HB_TRY(
        hb_exchange_create(context, &from->grid->partition, &grid->partition, HB_HALO, exchange));
    *to = *from;
    HB_TRY(place_on(to, grid));
    hb_exchange_run(*exchange, from->op.kh, to->op.kh);
    return prepare(to);
}

static hb_status apply(void *self, const hb_field *x, const hb_field *y) {
    const hb_discretisation *const d = self;
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_stencil_kernels_for(d, HB_PHASE_OPERATOR)->apply(&o.team, &d->op, x, y);
    hb_count_call(y, hb_apply_cost(&d->op));
    return HB_OK;
}

hb_map hb_operator_map(const hb_discretisation *d) {
    return (hb_map){apply, (void *)d};
}

void hb_residual(const hb_discretisation *d, const hb_field *b, const hb_field *x,
                 const hb_field *r) {
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_stencil_kernels_for(d, HB_PHASE_OPERATOR)->residual(&o.team, &d->op, b, x, r);
    hb_count_call(r, hb_residual_cost(&d->op));
}

void hb_converted_residual(const hb_discretisation *d, double scale, const hb_field *b,
                           const hb_field *x, const hb_field *r) {
    for (hb_overlap o = hb_overlap_begin(x, d->scheme->halo); hb_overlap_next(&o);)
        hb_stencil_kernels_for(d, HB_PHASE_OPERATOR)
            ->converted_residual(&o.team, &d->op, scale, b, x, r);
    const double b_share = (double)hb_box_rows(hb_support(b)) /
                           (double)hb_max(hb_box_rows(hb_local_block(b->layout)), 1);
    hb_count_call(x, hb_converted_residual_cost(&d->op, b_share));
}
