// The twins of the compact scheme's kernels.
#include "kernels/stencils/compact.h"

#include "kernels/plain/nodes.h"

static inline number diagonal_at(const hb_operator *a, hb_index node) {
    return (number)hb_compact_row(a, node.x, node.z).at[1][1];
}

static inline number product_at(const hb_operator *a, const hb_field *u, hb_index node) {
    const hb_row_entries row = hb_compact_row(a, node.x, node.z);
    number sum = 0;
    for (int dz = -1; dz <= 1; dz++)
        for (int dx = -1; dx <= 1; dx++) {
            const hb_index neighbour = hb_plus(node, hb_xz(dx, dz));
            if (hb_inset(u->layout, neighbour) >= 0)
                sum += (number)row.at[1 + dz][1 + dx] * get(u, neighbour);
        }
    return sum;
}

// The loops, which are written in terms of the above.
#include "kernels/plain/stencil_kernels.h"

const hb_stencil_kernels EXPORTED(compact) = {apply, residual, converted_residual, descend, ascend};
