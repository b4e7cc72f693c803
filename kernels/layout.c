// Where one block lies in its grid, and how it lies in memory.
#include "kernels/layout.h"

// With rows or planes of a multiple of so many values, successive ones would compete for the same
// cache sets.
enum { CONFLICTING_STRIDE = 256 };

// In 2D the halo is a small share of a block, and all sides have room for the kernels to read junk.
static void lay_out_in_2d(hb_layout *g) {
    g->stride.y = HB_ROW_ALIGN + hb_round_up(g->size.x + HB_HALO, HB_ROW_ALIGN);
    if (g->stride.y % CONFLICTING_STRIDE == 0)
        g->stride.y += HB_ROW_ALIGN;
    g->stride.z = g->stride.y;
    g->before = hb_offset(g, hb_xz(HB_ROW_ALIGN, HB_OUTER_ROWS));
    g->values = g->stride.z * (g->size.z + INT64_C(2) * HB_OUTER_ROWS);
}

// In 3D that would double a block of 65^3. So only a side with a neighbour has a halo, and the one
// before a row lies in the padding of the row before it.
static void lay_out_in_3d(hb_layout *g) {
    enum { OVERRUN = 3 * HB_ROW_ALIGN }; // of loads, before the first row and after the last
    const hb_box stored = hb_with_margin(g, HB_HALO);
    const hb_index size = hb_box_size(stored);
    g->stride.y = hb_round_up(size.x, HB_ROW_ALIGN);
    g->stride.z = g->stride.y * size.y;
    if (g->stride.z % CONFLICTING_STRIDE == 0)
        g->stride.z += HB_ROW_ALIGN;
    g->before = OVERRUN - stored.begin.y * g->stride.y - stored.begin.z * g->stride.z;
    g->values = g->stride.z * size.z + INT64_C(2) * OVERRUN;
}

hb_layout hb_layout_make(hb_box block, hb_index global, hb_sides fixed) {
    hb_layout g = {hb_box_size(block), block.begin, global, .stride = {.x = 1}, .fixed = fixed};
    (hb_dimensions(global) == 2 ? lay_out_in_2d : lay_out_in_3d)(&g);
    return g;
}

hb_layout hb_layout_coarsen(const hb_layout *fine) {
    hb_box block = hb_global_block(fine);
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        block.begin.at[axis] = (block.begin.at[axis] + 1) / 2;
        block.end.at[axis] = (block.end.at[axis] + 1) / 2;
    }
    return hb_layout_make(block, hb_halved(fine->global), fine->fixed);
}

hb_box hb_with_margin(const hb_layout *g, int margin) {
    if (hb_nodes(g->size) == 0)
        return (hb_box){0};
    return hb_widened_in(g, hb_local_block(g), margin);
}

hb_sides hb_sides_at(const hb_layout *g, hb_index node) {
    hb_sides sides = 0;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        const int64_t global = g->origin.at[axis] + node.at[axis];
        if (hb_is_flat(g->global, axis))
            continue;
        if (global == 0)
            sides |= hb_side(axis, 0);
        if (global == g->global.at[axis] - 1)
            sides |= hb_side(axis, 1);
    }
    return sides;
}
