// The 5-point or 7-point operator at one node, as kernels/stencils/second_order.h defines it.
#ifndef HB_KERNELS_PLAIN_SECOND_ORDER_H
#define HB_KERNELS_PLAIN_SECOND_ORDER_H

#include "kernels/plain/nodes.h"
#include "kernels/stencils/second_order.h"

static inline number diagonal_at(const hb_operator *a, hb_index node) {
    return (number)hb_second_order_diagonal(a, node);
}

static inline number product_at(const hb_operator *a, const hb_field *u, hb_index node) {
    const hb_layout *const g = u->layout;
    const int64_t own = hb_offset(g, node);
    number sum = diagonal_at(a, node) * get_at(u, own);
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        if (hb_is_flat(g->global, axis))
            continue;
        const int64_t global = g->origin.at[axis] + node.at[axis];
        const int64_t stride = g->stride.at[axis];
        sum -= get_at(u, global == 0 ? own + stride : own - stride);
        sum -= get_at(u, global == g->global.at[axis] - 1 ? own - stride : own + stride);
    }
    return sum;
}

#endif
