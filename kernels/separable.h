// Galerkin's coarse operators in separable form, for any level (Chen, Dwarka and Vuik,
// arXiv:2412.04980).
//
// The fine operator is a sum of tensor products of matrices along single axes. In 2D, with K for
// the diagonal matrix of kh,
//
//     A = D_x M_z + M_x D_z - shift M_x M_z K^2 - i (S_x M_z + M_x S_z) K.
//
// In 3D each term gains the factor M_y, and there are two more, with D_y and S_y.
//
// There the mass M is the identity, the stiffness D is the second difference, and S is 2 on the
// sides and otherwise zero. Z is a tensor product too. So where k is constant, Z' A Z has the same
// form, with each matrix F replaced by Z' F Z along its own axis. In the interior that convolves
// its stencil with Z's, twice, and keeps every second entry. Where k varies, K has each neighbour's
// own value, and the result is close to Z' A Z.
//
// Z mirrors at the sides, and Z' is its adjoint under the trapezoidal rule, in which a node on a
// side counts half. A Z that drops its outer taps cannot interpolate a constant there. That acts
// like a false boundary condition, and costs the more iterations the finer the grid is.
#ifndef HB_KERNELS_SEPARABLE_H
#define HB_KERNELS_SEPARABLE_H

#include "kernels/layout.h"

// With the quadratic Z, the radius is 2 after one halving, and 3 after any more.
enum { HB_SEPARABLE_RADIUS = 3, HB_SEPARABLE_WIDTH = 2 * HB_SEPARABLE_RADIUS + 1 };

// One node's rows of M, D and S. Entry HB_SEPARABLE_RADIUS + d is for its neighbour at distance d.
typedef struct {
    double mass[HB_SEPARABLE_WIDTH], stiffness[HB_SEPARABLE_WIDTH], side[HB_SEPARABLE_WIDTH];
} hb_axis_row;

// All nodes have the same rows, but for the first few and the last few.
typedef struct {
    int64_t nodes;
    hb_axis_row interior;
    hb_axis_row ends[2][HB_SEPARABLE_RADIUS]; // by the distance from that end
} hb_axis_matrices;

// They are scaled for their own grid: M's rows sum to 1, and K holds k times its spacing.
typedef struct {
    hb_axis_matrices axes[HB_AXES];
} hb_separable;

// For the grid of a layout, which so many halvings with a Z of that order have led to.
hb_separable hb_galerkin_matrices(const hb_layout *coarse, int halvings, int order);

static inline const hb_axis_row *hb_axis_row_at(const hb_axis_matrices *axis, int64_t global) {
    if (global < HB_SEPARABLE_RADIUS)
        return &axis->ends[0][global];
    const int64_t from_end = axis->nodes - 1 - global;
    return from_end < HB_SEPARABLE_RADIUS ? &axis->ends[1][from_end] : &axis->interior;
}

#endif
