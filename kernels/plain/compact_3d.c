// The twins of the compact scheme's kernels in 3D.
#include "kernels/stencils/compact_3d.h"

#include "kernels/plain/nodes.h"

static inline number diagonal_at(const hb_operator *a, hb_index node) {
    return (number)hb_compact_3d_entry(a, node, (hb_index){0});
}

// Every solve is checked with this, and with its loops unrolled that takes far less time.
static inline number product_at(const hb_operator *a, const hb_field *u, hb_index node) {
    const bool is_inner = hb_inset(u->layout, node) > 0;
    number sum = 0;
#pragma GCC unroll 3
    for (int dz = -1; dz <= 1; dz++)
#pragma GCC unroll 3
        for (int dy = -1; dy <= 1; dy++)
#pragma GCC unroll 3
            for (int dx = -1; dx <= 1; dx++) {
                const hb_index offset = {.x = dx, .y = dy, .z = dz};
                const hb_index other = hb_plus(node, offset);
                sum += (number)hb_compact_3d_entry(a, node, offset) *
                       get(u, is_inner ? other : hb_mirror_image(u->layout, other));
            }
    return sum;
}

// The loops, which are written in terms of the above.
#include "kernels/plain/stencil_kernels.h"

const hb_stencil_kernels EXPORTED(compact_3d) = {apply, residual, converted_residual, descend,
                                                 ascend};
