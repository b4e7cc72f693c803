// The second-order stencil of -Laplacian - shift k^2, times h^2. It has 5 points in 2D,
//
//           -1
//     -1   4 - shift (kh)^2   -1
//           -1
//
// and in 3D it has 7, with 6 in place of the 4.
//
// Sommerfeld's condition du/dn = i k u gives the ghost beyond a side as its mirror image plus
// 2i kh u. So a neighbour outside the grid is replaced by that image, and each side that a node
// lies on adds -2i kh to its diagonal.
#ifndef HB_KERNELS_STENCILS_SECOND_ORDER_H
#define HB_KERNELS_STENCILS_SECOND_ORDER_H

#include "kernels/operator.h"

static inline hb_stencil hb_second_order_stencil(hb_index grid) {
    return hb_dimensions(grid) == 2 ? HB_FIVE_POINT : HB_SEVEN_POINT;
}

static inline double complex hb_second_order_diagonal(const hb_operator *a, hb_index node) {
    const hb_layout *const g = a->kh->layout;
    const double kh = hb_get_real(a->kh, node);
    return 2 * hb_dimensions(g->global) - a->shift * kh * kh -
           hb_complex(0, 2 * kh * hb_side_count(g, node));
}

#endif
