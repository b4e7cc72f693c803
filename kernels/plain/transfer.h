// The twins of restriction and prolongation.
#ifndef HB_KERNELS_PLAIN_TRANSFER_H
#define HB_KERNELS_PLAIN_TRANSFER_H

#include "kernels/plain/nodes.h"

static inline number transferred(hb_transfer t, const hb_field *f, hb_index node) {
    if (hb_inset(f->layout, node) >= 0)
        return get(f, node);
    return t.mirror ? get(f, hb_mirror_image(f->layout, node)) : 0;
}

// Z's entry for a fine node at that offset from a coarse one.
static inline real entry_of_z(hb_transfer t, const hb_layout *g, hb_index offset) {
    const double along_y = hb_is_flat(g->global, HB_Y) ? 1 : hb_transfer_tap(t.order, offset.y);
    return (real)(hb_transfer_tap(t.order, offset.x) * along_y *
                  hb_transfer_tap(t.order, offset.z));
}

// Z' fine at a global coarse node.
static inline number restricted_at(hb_transfer t, const hb_field *fine, hb_index global) {
    const hb_layout *const g = fine->layout;
    const hb_index own = hb_minus(hb_plus(global, global), g->origin);
    if (t.inject && hb_inset(g, own) == 0)
        return get(fine, own);
    const hb_box near = offsets_within(g, t.order);
    number sum = 0;
    for (hb_index d = near.begin; hb_box_holds(near, d); d = hb_box_next(near, d))
        sum += entry_of_z(t, g, d) * transferred(t, fine, hb_plus(own, d));
    return (real)hb_restriction_scale(g->global) * sum;
}

// Z coarse at a global fine node.
static inline number prolonged_at(hb_transfer t, const hb_field *coarse, hb_index global) {
    const hb_layout *const g = coarse->layout;
    hb_box near = offsets_within(g, 0); // the global coarse nodes within the order of it
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        if (!hb_is_flat(g->global, axis))
            near = hb_box_slice(near, axis, (global.at[axis] - t.order + 3) / 2 - 1,
                                (global.at[axis] + t.order) / 2 + 1);
    number sum = 0;
    for (hb_index c = near.begin; hb_box_holds(near, c); c = hb_box_next(near, c))
        sum += entry_of_z(t, g, hb_minus(global, hb_plus(c, c))) *
               transferred(t, coarse, hb_minus(c, g->origin));
    return sum;
}

static void restriction(const hb_team *team, hb_transfer t, const hb_field *fine,
                        const hb_field *coarse) {
    const hb_box box = hb_local_block(coarse->layout);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(coarse, node, restricted_at(t, fine, hb_plus(coarse->layout->origin, node)));
}

// fine = Z coarse, or fine + Z coarse, on the block and `margin` nodes around it.
static void prolong_on(const hb_team *team, int margin, hb_transfer t, const hb_field *coarse,
                       bool add, const hb_field *fine) {
    const hb_box box = hb_with_margin(fine->layout, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(fine, node,
                       prolonged_at(t, coarse, hb_plus(fine->layout->origin, node)) +
                           (add ? get(fine, node) : 0));
}

#endif
