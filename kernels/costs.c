// The kernels' flops and bytes.
#include "kernels/costs.h"

// Real numbers at a node: of a complex field, and of one on the next coarser grid.
static const double FIELD = 2, COARSE_FIELD = 0.5;

// Real operations of a complex product, and of one that is added to a sum.
static const double PRODUCT = 6, ADDED_PRODUCT = 8;

static hb_cost cost(double flops, double read, double written, hb_precision precision) {
    return (hb_cost){flops, (double)hb_real_bytes(precision) * (read + 2 * written)};
}

static double other_real_bytes(hb_precision precision) {
    return (double)hb_real_bytes(precision == HB_SINGLE ? HB_DOUBLE : HB_SINGLE);
}

static double coefficients(const hb_operator *a) {
    return a->stencil == HB_COMPACT ? 2 : 1;
}

static double operator_flops(const hb_operator *a) {
    if (a->stencil == HB_COMPACT)
        return 45;
    return cimag(a->shift) == 0 ? 12 : 18;
}

hb_cost hb_apply_cost(const hb_operator *a, hb_precision precision) {
    return cost(operator_flops(a), coefficients(a) + FIELD, FIELD, precision);
}

hb_cost hb_residual_cost(const hb_operator *a, hb_precision precision) {
    return cost(operator_flops(a) + FIELD, coefficients(a) + 2 * FIELD, FIELD, precision);
}

hb_cost hb_jacobi_cost(bool from_zero, hb_precision precision) {
    return from_zero ? cost(16, 1 + FIELD, FIELD, precision)
                     : cost(28, 1 + 2 * FIELD, FIELD, precision);
}

hb_cost hb_converted_residual_cost(const hb_operator *a, double b_share, hb_precision precision) {
    hb_cost c = cost(operator_flops(a) + (1 + b_share) * FIELD,
                     coefficients(a) + (1 + b_share) * FIELD, 0, precision);
    c.bytes += 2 * FIELD * other_real_bytes(precision);
    return c;
}

hb_cost hb_restriction_cost(hb_transfer z, hb_precision precision) {
    return cost(z.order == 1 ? 4.5 : 10.5, FIELD, COARSE_FIELD, precision);
}

hb_cost hb_prolongation_cost(hb_transfer z, hb_precision precision) {
    return cost(z.order == 1 ? 3 : 9, COARSE_FIELD, FIELD, precision);
}

typedef struct {
    double descend, ascend;
} cycle_flops;

// Only two sweeps on an unshifted operator have a real diagonal.
static cycle_flops flops_of(const hb_level *level) {
    enum { FURTHER_SWEEP = 18 };
    if (level->op.stencil == HB_COMPACT)
        return (cycle_flops){111.5, 165};
    if (level->sweeps == 2 && cimag(level->op.shift) == 0)
        return (cycle_flops){36.5, 52};
    const double further = FURTHER_SWEEP * (level->sweeps - 1);
    return (cycle_flops){30.5 + further, 39 + 2 * further};
}

hb_cost hb_descend_cost(const hb_level *level, hb_precision precision) {
    return cost(flops_of(level).descend, coefficients(&level->op) + FIELD, COARSE_FIELD, precision);
}

hb_cost hb_ascend_cost(const hb_level *level, hb_precision precision) {
    return cost(flops_of(level).ascend, coefficients(&level->op) + FIELD + COARSE_FIELD, FIELD,
                precision);
}

hb_cost hb_coarse_cost(const hb_coarse_operator *e, hb_precision precision) {
    const struct {
        double flops, kh_values; // the Galerkin forms read the fine grid's kh
        double loss_flops;       // that a lossy medium adds to a rediscretised stencil
    } forms[] = {[HB_GALERKIN] = {126, 4},
                 [HB_COMPOSED] = {1123, 4},
                 [HB_CROSS] = {4 + 10 * e->stencil->radius, 1, 5},
                 [HB_SQUARE] = {29, 1, 15},
                 [HB_TENSOR] = {71, 1, 25}};
    const hb_coarse_form form = e->stencil->form;
    return cost(forms[form].flops + (e->loss != 0 ? forms[form].loss_flops : 0),
                forms[form].kh_values + FIELD, FIELD, precision);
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
    return cost(is_norm ? 2 * FIELD : ADDED_PRODUCT * nx * ny, FIELD * fields, 0, y[0]->precision);
}

bool hb_is_at_hand(const hb_field *field, int count, const hb_combination *sums, int sum) {
    for (int i = 0; i < count; i++)
        if (sums[i].y == field || (i < sum && hb_is_among(field, sums[i].n, sums[i].x)))
            return true;
    return false;
}

hb_cost hb_combine_cost(int count, const hb_combination *sums, bool with_square) {
    double flops = with_square ? 2 * FIELD : 0;
    int fetched = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < sums[i].n; j++) {
            flops += j == 0 ? PRODUCT : ADDED_PRODUCT;
            fetched += !hb_is_at_hand(sums[i].x[j], count, sums, i);
        }
    return cost(flops, FIELD * fetched, FIELD * count, sums->y->precision);
}

hb_cost hb_convert_cost(bool add, hb_precision precision) {
    hb_cost c = cost(add ? 2 * FIELD : FIELD, 0, FIELD, precision);
    c.bytes += FIELD * other_real_bytes(precision);
    return c;
}

hb_cost hb_dense_cost(int vectors, hb_precision precision) {
    return cost(ADDED_PRODUCT * vectors, FIELD, 0, precision);
}
