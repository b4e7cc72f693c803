// The compact scheme in 2D: a 9-point stencil with the true dispersion, inside an absorbing layer.
//
// The fitted scale multiplies the operator on both sides by its root. That moves to the source and
// the field as `node_scale`, so the kernels need only the cross term and the mass.
#include "kernels/stencils/compact.h"

#include "solver/scheme/compact_common.h"
#include "solver/scheme/sinc.h"
#include "solver/scheme/table.h"

enum { PIECE = 256 }; // of a row, in double precision

// Some nodes of a row, which lie in the grid and within the halo.
static void fill_piece(const hb_discretisation *d, const hb_dispersion *fit, int64_t x0, int count,
                       int64_t z) {
    const hb_layout *const g = &d->grid->layout;
    double kh[1 + PIECE]; // from the node before the first
    double above[1 + PIECE];
    double values[PIECE];
    hb_get_reals(d->op.kh, hb_xz(x0 - 1, z), count + 1, kh);
    hb_get_reals(d->op.kh, hb_xz(x0 - 1, z - 1), count + 1, above);
    for (int i = 0; i < count; i++)
        values[i] = hb_curve_at(&fit->cross, (kh[i] + kh[i + 1] + above[i] + above[i + 1]) / 4);
    if (g->origin.z + z > 0)
        hb_set_reals(d->op.cross, hb_xz(x0, z), count, values);
    for (int i = 0; i < count; i++)
        values[i] = hb_curve_at(&fit->mass, kh[i + 1]) * kh[i + 1] * kh[i + 1];
    hb_set_reals(d->op.mass, hb_xz(x0, z), count, values);
    if (d->loss == 0 && !d->node_scale)
        return;
    for (int i = 0; i < count; i++)
        values[i] = hb_curve_at(&fit->node_scale, kh[i + 1]);
    if (d->node_scale)
        hb_set_reals(d->node_scale, hb_xz(x0, z), count, values);
    if (d->loss == 0)
        return;
    for (int i = 0; i < count; i++) // undoes the scale, which is that of the real part
        values[i] = d->loss * values[i] * kh[i + 1] * values[i] * kh[i + 1];
    hb_set_reals(&(hb_field){g, d->precision, d->op.mass->im}, hb_xz(x0, z), count, values);
}

static hb_status prepare(hb_discretisation *d) {
    HB_TRY(hb_prepare_compact(d));
    d->op.mass = d->loss > 0 ? hb_fields_create(d->grid, d->precision, 1)
                             : hb_real_field_create(d->grid, d->precision);
    d->op.cross = d->op.mass ? hb_real_field_create(d->grid, d->precision) : NULL;
    if (!d->op.cross)
        return HB_NO_MEMORY;
    const hb_dispersion fit = hb_fit_dispersion(2);
    const hb_box nodes = hb_with_margin(&d->grid->layout, HB_HALO);
#pragma omp parallel for num_threads(d->grid->context->team.threads)
    for (int64_t z = nodes.begin.z; z < nodes.end.z; z++)
        for (int64_t x = nodes.begin.x; x < nodes.end.x; x += PIECE)
            fill_piece(d, &fit, x, (int)hb_min(PIECE, nodes.end.x - x), z);
    return hb_create_profiles(d);
}

typedef struct {
    hb_operator op;
    double damping;
    const hb_field *root_scale; // on both sides of the operator; NULL for 1
} compact_matrix;

static hb_couplings unscaled_couplings(const compact_matrix *m, int64_t x, int64_t z) {
    const hb_operator *const a = &m->op;
    const double complex mass = hb_get(a->mass, hb_xz(x, z));
    const double complex damped = hb_complex(0, m->damping * creal(mass));
    if (hb_box_holds(hb_compact_interior(a), hb_xz(x, z))) { // spares the complex products
        const double own = hb_get_real(a->cross, hb_xz(x, z));
        const double east = hb_get_real(a->cross, hb_xz(x + 1, z));
        const double south = hb_get_real(a->cross, hb_xz(x, z + 1));
        const double far = hb_get_real(a->cross, hb_xz(x + 1, z + 1));
        return (hb_couplings){4 - own - east - south - far - mass - damped, own + south - 1,
                              own + east - 1, -own, -own};
    }
    const hb_row_entries row = hb_compact_row(a, x, z);
    return (hb_couplings){row.at[1][1] - damped, row.at[1][0], row.at[0][1], row.at[0][0],
                          row.at[0][0]};
}

static hb_couplings couplings_at(const void *data, int64_t x, int64_t z) {
    const compact_matrix *const m = data;
    const hb_couplings c = unscaled_couplings(m, x, z);
    if (!m->root_scale)
        return c;
    const double own = hb_get_real(m->root_scale, hb_xz(x, z));
    const double west = hb_get_real(m->root_scale, hb_xz(x - 1, z));
    const double north = hb_get_real(m->root_scale, hb_xz(x, z - 1));
    const double far = hb_get_real(m->root_scale, hb_xz(x - 1, z - 1));
    return (hb_couplings){own * own * c.centre, own * west * c.west, own * north * c.north,
                          own * far * c.diagonal, west * north * c.antidiagonal};
}

static hb_status scaled_matrix(const hb_discretisation *d, double damping,
                               const hb_field *root_scale, hb_matrix *matrix) {
    compact_matrix *const m = hb_allocate(d->grid->context, sizeof *m);
    if (!m)
        return HB_NO_MEMORY;
    *m = (compact_matrix){d->op, damping, root_scale};
    *matrix = (hb_matrix){d->grid, couplings_at, .data = m};
    return HB_OK;
}

static hb_status matrix_of(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    return scaled_matrix(d, damping, NULL, matrix);
}

static double node_scale_for(const hb_dispersion *fit, double kh) {
    return hb_curve_at(&fit->node_scale, kh);
}

static hb_status matched_matrix(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    const hb_field *const root_scale = hb_create_matching_scale(d, node_scale_for, 1);
    return root_scale ? scaled_matrix(d, damping, root_scale, matrix) : HB_NO_MEMORY;
}

const hb_scheme hb_compact = {.stencil = HB_COMPACT,
                              .dimensions = 2,
                              .halo = 1,
                              .norm = 6,
                              .has_layer = true,
                              // Smoothing takes 3 times as long there, and the rest no longer.
                              .layer_work = 1.5,
                              .smoother = {2, {0.65, 1}},
                              .prepare = prepare,
                              .taps = hb_sinc_taps,
                              .matrix = matrix_of,
                              .matched_matrix = matched_matrix};
