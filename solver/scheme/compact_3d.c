// The compact scheme in 3D: the 27-point stencil of kernels/stencils/compact_3d.h, with the true
// dispersion, inside an absorbing layer.
//
// Its mild layer is a sponge. That leaves the stencil real and adds only to its diagonal, which
// Jacobi smooths and time stepping takes as a friction. At depth d in a layer of W cells, from 0
// where it begins to 1 at the grid's side, a wave that goes straight in loses
//
//     damping (d^6 + d^2 / 20) / W
//
// of its logarithm in each cell. The side itself has Sommerfeld's condition. The two suit each
// other: that condition reflects oblique waves, which have the longest way through the sponge. The
// profile is fitted to reflect the least of a point source's field in a half-space.
#include "kernels/stencils/compact_3d.h"

#include "solver/scheme/compact_common.h"
#include "solver/scheme/sinc.h"
#include "solver/scheme/table.h"

#include <math.h>

// What the layer takes from a wave at a local index along an axis. Under the mirror image, the
// side's condition is the same as a loss of 1.
static double absorption_at(const hb_discretisation *d, hb_axis axis, int64_t index) {
    const hb_layout *const g = &d->grid->layout;
    const int64_t global = g->origin.at[axis] + index;
    const int64_t from_side[2] = {global, g->global.at[axis] - 1 - global};
    double sum = 0;
    for (int end = 0; end < 2 && d->layer_kind == HB_MILD_LAYER; end++) {
        const hb_layer_side side = d->layer.sides[axis][end];
        if ((double)from_side[end] >= side.width)
            continue;
        const double depth = 1 - (double)from_side[end] / side.width;
        const double square = depth * depth;
        sum += side.damping * square * (square * square + 0.05) / side.width + (depth == 1);
    }
    return sum;
}

static hb_box lossless_nodes(const hb_discretisation *d) {
    hb_box box = hb_whole_grid(&d->grid->layout);
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        box.begin.at[axis] += (int64_t)ceil(d->layer.sides[axis][0].width);
        box.end.at[axis] -= (int64_t)ceil(d->layer.sides[axis][1].width);
    }
    return d->loss > 0 ? (hb_box){0} : box;
}

// The fit's weight of E2 is the stencil's constant one over gamma^2.
static double gamma_for(const hb_dispersion *fit, double kh) {
    return sqrt(HB_CROSS_3D / hb_curve_at(&fit->cross, kh));
}

enum { PIECE = 256 }; // of a row, in double precision

// Some nodes of a row, which lie in the grid and within the halo. An imaginary part of kh becomes
// one of the mass by the slope of the symbol, and Q gives it kh / 2Q.
static void fill_piece(const hb_discretisation *d, const hb_dispersion *fit, hb_index first,
                       int count, const double *absorption_x) {
    const double across = absorption_at(d, HB_Y, first.y) + absorption_at(d, HB_Z, first.z);
    double kh[PIECE];
    double gamma[PIECE];
    double node_scale[PIECE];
    double values[PIECE];
    hb_get_reals(d->op.kh, first, count, kh);
    for (int i = 0; i < count; i++)
        values[i] = hb_curve_at(&fit->mass, kh[i]) * kh[i] * kh[i];
    hb_set_reals(d->op.mass, first, count, values);
    for (int i = 0; i < count; i++) {
        node_scale[i] = hb_curve_at(&fit->node_scale, kh[i]);
        values[i] = 2 * kh[i] * node_scale[i] * node_scale[i] *
                    (across + absorption_x[i] + d->loss * kh[i] / 2);
    }
    hb_set_reals(&(hb_field){d->op.mass->layout, d->precision, d->op.mass->im}, first, count,
                 values);
    for (int i = 0; i < count; i++)
        gamma[i] = gamma_for(fit, kh[i]);
    hb_set_reals(d->op.gamma, first, count, gamma);
    for (int i = 0; i < count; i++)
        node_scale[i] *= gamma[i];
    if (d->node_scale)
        hb_set_reals(d->node_scale, first, count, node_scale);
}

static void fill_coefficients(const hb_discretisation *d) {
    const hb_dispersion fit = hb_fit_dispersion(3);
    const hb_box nodes = hb_with_margin(&d->grid->layout, HB_HALO);
    for (int64_t x = nodes.begin.x; x < nodes.end.x; x += PIECE) {
        const hb_box pieces = hb_box_slice(nodes, HB_X, x, hb_min(x + PIECE, nodes.end.x));
        const int count = (int)hb_box_size(pieces).x;
        double absorption_x[PIECE];
        for (int i = 0; i < count; i++)
            absorption_x[i] = absorption_at(d, HB_X, x + i);
#pragma omp parallel for num_threads(d->grid->context->team.threads)
        for (int64_t row = 0; row < hb_box_rows(pieces); row++)
            fill_piece(d, &fit, hb_row_start(pieces, row), count, absorption_x);
    }
}

static hb_status prepare(hb_discretisation *d) {
    HB_TRY(hb_prepare_compact(d));
    d->op.mass = hb_fields_create(d->grid, d->precision, 1);
    d->op.gamma = d->op.mass ? hb_real_field_create(d->grid, d->precision) : NULL;
    if (!d->op.gamma)
        return HB_NO_MEMORY;
    d->op.lossless = lossless_nodes(d);
    fill_coefficients(d);
    return d->layer_kind == HB_THIN_LAYER ? hb_create_profiles(d) : HB_OK;
}

typedef struct {
    hb_operator op;
    double damping;
    const hb_field *root_scale; // on both sides of the operator; NULL for 1
} scaled_operator;

static double root_scale_at(const scaled_operator *m, hb_index node) {
    return m->root_scale ? hb_get_real(m->root_scale, node) : 1;
}

static double complex entry_between(const void *data, hb_index a, hb_index b) {
    const scaled_operator *const m = data;
    double complex entry = hb_compact_3d_entry(&m->op, a, hb_minus(b, a));
    if (hb_axes_apart(a, b) == 0)
        entry -= hb_complex(0, m->damping * hb_get_real(m->op.mass, a));
    return hb_share_between(m->op.mass->layout, a, b) * root_scale_at(m, a) * root_scale_at(m, b) *
           entry;
}

// As if the medium around the node were all like its own.
static hb_wave_row row_at(const void *data, hb_index node) {
    const scaled_operator *const m = data;
    const double gamma = hb_get_real(m->op.gamma, node);
    const double complex mass = hb_get(m->op.mass, node);
    const double share = 1 / (gamma * gamma);
    hb_wave_row row = {.mass = creal(mass),
                       .loss = cimag(mass) + m->damping * creal(mass),
                       .root_scale = gamma * root_scale_at(m, node)};
    for (int apart = 0; apart <= HB_AXES; apart++)
        row.laplacian[apart] = hb_laplacian_entry(apart, share * HB_CROSS_3D, share * HB_TRIPLE_3D);
    return row;
}

static double node_scale_for(const hb_dispersion *fit, double kh) {
    return gamma_for(fit, kh) * hb_curve_at(&fit->node_scale, kh);
}

// NULL on every rank if any lacks the memory.
static const scaled_operator *create_operator(const hb_discretisation *d, double damping,
                                              bool matched) {
    scaled_operator *const m = hb_allocate(d->grid->context, sizeof *m);
    if (!m)
        return NULL;
    *m = (scaled_operator){d->op, damping};
    if (!matched || d->halvings == 0)
        return m;
    m->root_scale = hb_create_matching_scale(d, node_scale_for, HB_HALO);
    return m->root_scale ? m : NULL;
}

static hb_status give_matrix(const hb_discretisation *d, const scaled_operator *m,
                             hb_matrix *matrix) {
    *matrix = (hb_matrix){d->grid, .between = entry_between, .data = m, .mirrored = true};
    return m ? HB_OK : HB_NO_MEMORY;
}

static hb_status matrix_of(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    return give_matrix(d, create_operator(d, damping, false), matrix);
}

static hb_status matched_matrix(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    return give_matrix(d, create_operator(d, damping, true), matrix);
}

static hb_status matched_rows(const hb_discretisation *d, double damping, hb_wave_rows *rows) {
    *rows = (hb_wave_rows){row_at, create_operator(d, damping, true)};
    return rows->data ? HB_OK : HB_NO_MEMORY;
}

const hb_scheme hb_compact_3d = {.stencil = HB_COMPACT_3D,
                                 .dimensions = 3,
                                 .halo = 1,
                                 .norm = 6.5,
                                 .has_layer = true,
                                 // The sponge adds a tenth, and to smoothing alone.
                                 .layer_work = 1,
                                 .coefficients = 4,
                                 .mirrors = true,
                                 .smoother = {2, {0.68, 1.4}},
                                 .prepare = prepare,
                                 .taps = hb_sinc_taps,
                                 .matrix = matrix_of,
                                 .matched_matrix = matched_matrix,
                                 .matched_rows = matched_rows};
