// The kernels' flops and bytes.
#include "kernels/costs.h"

// The real numbers of a complex field at a node.
static const double FIELD = 2;

// The nodes of a grid for each of the next coarser one.
static double refinement(int dimensions) {
    return dimensions == 2 ? 4 : 8;
}

// Real operations of a complex product, and of one that is added to a sum.
static const double PRODUCT = 6, ADDED_PRODUCT = 8;

static double bytes_of(double own, double other, hb_precision precision) {
    return own * (double)hb_real_bytes(precision) +
           other * (double)hb_real_bytes(precision == HB_SINGLE ? HB_DOUBLE : HB_SINGLE);
}

double hb_footprint(hb_cost cost, hb_precision precision) {
    return bytes_of(cost.read + cost.written + cost.updated, cost.read_other + cost.written_other,
                    precision);
}

double hb_written_back(hb_cost cost, hb_precision precision) {
    return bytes_of(cost.written + cost.updated, cost.written_other, precision);
}

#define LIST_COST(constant, name) &hb_##name##_cost,
static const hb_stencil_cost *const STENCILS[] = {HB_SCHEMES(LIST_COST)};

static double coefficients(const hb_operator *a) {
    return STENCILS[a->stencil]->coefficients;
}

static double coarse_field(const hb_operator *a) {
    return FIELD / refinement(STENCILS[a->stencil]->dimensions);
}

static hb_stencil_flops flops_of(const hb_operator *a) {
    return cimag(a->shift) == 0 ? STENCILS[a->stencil]->unshifted : STENCILS[a->stencil]->shifted;
}

hb_cost hb_apply_cost(const hb_operator *a) {
    return (hb_cost){flops_of(a).product, .read = coefficients(a) + FIELD, .written = FIELD};
}

hb_cost hb_residual_cost(const hb_operator *a) {
    return (hb_cost){flops_of(a).product + FIELD, .read = coefficients(a) + 2 * FIELD,
                     .written = FIELD};
}

hb_cost hb_jacobi_cost(const hb_operator *a, bool from_zero) {
    return from_zero
               ? (hb_cost){16, .read = 1 + FIELD, .written = FIELD}
               : (hb_cost){STENCILS[a->stencil]->jacobi, .read = 1 + 2 * FIELD, .written = FIELD};
}

hb_cost hb_converted_residual_cost(const hb_operator *a, double b_share) {
    return (hb_cost){flops_of(a).product + (1 + b_share) * FIELD,
                     .read = coefficients(a) + (1 + b_share) * FIELD, .written_other = FIELD};
}

// A transfer works along one axis after another. Along the first it takes so many flops for each
// fine node, and along each further one half as many again.
static double transfer_flops(double along_one_axis, int dimensions) {
    return along_one_axis * (2 - 2 / refinement(dimensions));
}

hb_cost hb_restriction_cost(hb_transfer z, int dimensions) {
    return (hb_cost){transfer_flops(z.order == 1 ? 3 : 7, dimensions), .read = FIELD,
                     .written = FIELD / refinement(dimensions)};
}

hb_cost hb_prolongation_cost(hb_transfer z, int dimensions) {
    return (hb_cost){transfer_flops(z.order == 1 ? 2 : 6, dimensions),
                     .read = FIELD / refinement(dimensions), .written = FIELD};
}

static double smoothing_coefficients(const hb_fused_cycle *cycle) {
    return STENCILS[cycle->op.stencil]->smoothing_coefficients;
}

static hb_stencil_flops cycle_flops(const hb_fused_cycle *cycle) {
    return cycle->smoother.steps == 1 ? STENCILS[cycle->op.stencil]->one_step
                                      : flops_of(&cycle->op);
}

hb_cost hb_descend_cost(const hb_fused_cycle *cycle) {
    return (hb_cost){cycle_flops(cycle).descend, .read = smoothing_coefficients(cycle) + FIELD,
                     .written = coarse_field(&cycle->op)};
}

hb_cost hb_ascend_cost(const hb_fused_cycle *cycle) {
    return (hb_cost){cycle_flops(cycle).ascend,
                     .read = smoothing_coefficients(cycle) + FIELD + coarse_field(&cycle->op),
                     .written = FIELD};
}

hb_cost hb_coarse_cost(const hb_coarse_operator *e, int dimensions) {
    const int radius = e->stencil->radius;
    const int width = 2 * radius + 1;
    const struct {
        double flops[2];   // in 2D and in 3D
        double loss_flops; // that a lossy medium adds to a rediscretised stencil
    } forms[] = {
        [HB_GALERKIN] = {{126, 310}},
        [HB_COMPOSED] = {{1123}},
        [HB_CROSS] = {{4 + 10 * radius, 18}, 5},
        [HB_SQUARE] = {{29}, 15},
        [HB_TENSOR] = {{71}, 25},
        [HB_SEPARABLE] = {{7 * width + 18 * radius + 6, 7 * width + 36 * radius + 14}, 5 * width}};
    const hb_coarse_form form = e->stencil->form;
    const bool lossy = form == HB_SEPARABLE ? cimag(e->coarse.shift) != 0 : e->loss != 0;
    const double kh_values = hb_uses_fine_grid(e->stencil) ? refinement(dimensions) : 1;
    return (hb_cost){forms[form].flops[dimensions - 2] + (lossy ? forms[form].loss_flops : 0),
                     .read = kh_values + FIELD, .written = FIELD};
}

// A step has 11 additions for the three sums of neighbours, and then adds up 7 products.
hb_cost hb_advance_cost(void) {
    return (hb_cost){HB_PASS_STEPS * (11 + 13), .read = HB_STEP_FACTORS + 2 * FIELD,
                     .written = FIELD};
}

bool hb_is_among(const hb_field *field, int count, const hb_field *const *fields) {
    for (int i = 0; i < count; i++)
        if (fields[i] == field)
            return true;
    return false;
}

hb_cost hb_dots_cost(int nx, const hb_field *const *x, int ny, const hb_field *const *y) {
    const bool is_norm = nx * ny == 1 && x[0] == y[0];
    int fields = ny;
    for (int i = 0; i < nx; i++)
        fields += !hb_is_among(x[i], ny, y);
    return (hb_cost){is_norm ? 2 * FIELD : ADDED_PRODUCT * nx * ny, .read = FIELD * fields};
}

bool hb_is_in_cache(const hb_field *field, int count, const hb_combination *sums, int sum) {
    for (int i = 0; i < count; i++)
        if (sums[i].y == field || (i < sum && hb_is_among(field, sums[i].n, sums[i].x)))
            return true;
    return false;
}

hb_cost hb_combine_cost(int count, const hb_combination *sums, bool with_square) {
    hb_cost cost = {.flops = with_square ? 2 * FIELD : 0};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < sums[i].n; j++) {
            cost.flops += j == 0 ? PRODUCT : ADDED_PRODUCT;
            cost.read += hb_is_in_cache(sums[i].x[j], count, sums, i) ? 0 : FIELD;
        }
        if (hb_is_among(sums[i].y, sums[i].n, sums[i].x))
            cost.updated += FIELD;
        else
            cost.written += FIELD;
    }
    return cost;
}

hb_cost hb_convert_cost(bool add) {
    return add ? (hb_cost){2 * FIELD, .updated = FIELD, .read_other = FIELD}
               : (hb_cost){FIELD, .written = FIELD, .read_other = FIELD};
}

hb_cost hb_dense_cost(int vectors) {
    return (hb_cost){ADDED_PRODUCT * vectors, .read = FIELD};
}
