// The 5-point and the 7-point scheme, with Sommerfeld's condition on the sides that are not fixed.
#include "kernels/stencils/second_order.h"

#include "solver/scheme/matched_2d.h"
#include "solver/scheme/matched_3d.h"
#include "solver/scheme/table.h"

#include <math.h>

static int nearest_node(const hb_discretisation *d, hb_place place, hb_tap taps[HB_MOST_TAPS]) {
    (void)d;
    taps[0].value = 1;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        taps[0].node.at[axis] = llround(place.at[axis]);
    return 1;
}

static hb_couplings couplings_at(const void *data, int64_t x, int64_t z) {
    const hb_discretisation *const d = data;
    const hb_layout *const g = &d->grid->layout;
    const double along_x = hb_mirrored_share(g, HB_Z, z);
    const double along_z = hb_mirrored_share(g, HB_X, x);
    return (hb_couplings){.centre =
                              along_x * along_z * hb_second_order_diagonal(&d->op, hb_xz(x, z)),
                          .west = -along_x,
                          .north = -along_z};
}

static double complex entry_between(const void *data, hb_index a, hb_index b) {
    const hb_discretisation *const d = data;
    return hb_share_between(&d->grid->layout, a, b) *
           (hb_axes_apart(a, b) == 0 ? hb_second_order_diagonal(&d->op, a) : -1);
}

static hb_status matrix_of(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    hb_discretisation *const damped = hb_allocate(d->grid->context, sizeof *damped);
    if (!damped)
        return HB_NO_MEMORY;
    *damped = *d;
    damped->op.shift += hb_complex(0, damping);
    *matrix = (hb_matrix){d->grid, .data = damped, .mirrored = true, .is_cross = true};
    if (d->scheme->dimensions == 2)
        matrix->at = couplings_at;
    else
        matrix->between = entry_between;
    return HB_OK;
}

const hb_scheme hb_five_point = {.stencil = HB_FIVE_POINT,
                                 .dimensions = 2,
                                 .halo = HB_STAR,
                                 .norm = 8,
                                 .mirrors = true,
                                 .smoother = {2, {0.6, 1.2}},
                                 .taps = nearest_node,
                                 .matrix = matrix_of,
                                 .matched_matrix = hb_matched_matrix_2d};

const hb_scheme hb_seven_point = {.stencil = HB_SEVEN_POINT,
                                  .dimensions = 3,
                                  .halo = HB_STAR,
                                  .norm = 12,
                                  .coefficients = 1,
                                  .mirrors = true,
                                  .smoother = {2, {0.57, 1.55}},
                                  .taps = nearest_node,
                                  .matrix = matrix_of,
                                  .matched_matrix = hb_matched_matrix_3d,
                                  .matched_rows = hb_matched_rows};
