// Where one block lies in its grid, and how it lies in memory.
//
// Indices are local, which is to say counted from the block's first node, unless they are called
// global.
#ifndef HB_KERNELS_LAYOUT_H
#define HB_KERNELS_LAYOUT_H

#include "kernels/box.h"

enum {
    HB_HALO = 4,       // nodes kept around a block: the radius of the longest fused pass
    HB_OUTER_ROWS = 8, // stored above and below it in 2D: kernels read junk beyond the halo
    HB_ROW_ALIGN = 16  // rows start at a multiple of this many values: one vector of any width
};

// A set of the grid's sides. Those of a flat axis count for nothing.
typedef unsigned hb_sides;
enum { HB_ALL_SIDES = (1 << 2 * HB_AXES) - 1 };

// `end` is 0 for the side where the axis starts, and 1 for the other.
static inline hb_sides hb_side(hb_axis axis, int end) {
    return 1U << (2 * axis + (unsigned)end);
}

// The side z = 0.
static inline hb_sides hb_surface(void) {
    return hb_side(HB_Z, 0);
}

typedef struct {
    hb_index size;   // of the block
    hb_index origin; // the global index of its first node
    hb_index global; // the size of the whole grid
    hb_index stride; // values from one node to the next; 1 along x
    int64_t before;  // values that are stored before the first node,
    int64_t values;  // and in all
    hb_sides fixed;  // whose nodes hold given values, and are no unknowns
} hb_layout;

// `block` is in global indices.
hb_layout hb_layout_make(hb_box block, hb_index global, hb_sides fixed);

// The block of the next coarser grid: the nodes of `fine` whose global indices are all even.
hb_layout hb_layout_coarsen(const hb_layout *fine);

// From the block's first node, in values.
static inline int64_t hb_offset(const hb_layout *g, hb_index node) {
    return node.z * g->stride.z + node.y * g->stride.y + node.x;
}

static inline hb_box hb_local_block(const hb_layout *g) {
    return (hb_box){.end = g->size};
}

static inline hb_box hb_global_block(const hb_layout *g) {
    return hb_box_at(g->origin, g->size);
}

// The whole grid, in local indices.
static inline hb_box hb_whole_grid(const hb_layout *g) {
    return hb_box_from(g->origin, (hb_box){.end = g->global});
}

// The grid's nodes that are not fixed.
static inline hb_box hb_global_unknowns(const hb_layout *g) {
    hb_box box = {.end = g->global};
    for (hb_axis axis = HB_X; g->fixed && axis < HB_AXES; axis++)
        if (!hb_is_flat(g->global, axis)) {
            box.begin.at[axis] += (g->fixed & hb_side(axis, 0)) != 0;
            box.end.at[axis] -= (g->fixed & hb_side(axis, 1)) != 0;
        }
    return box;
}

static inline hb_box hb_unknowns(const hb_layout *g) {
    return hb_box_from(g->origin, hb_global_unknowns(g));
}

// The block and `margin` nodes around it, as far as the grid goes. An empty block stays empty.
hb_box hb_with_margin(const hb_layout *g, int margin);

// How many nodes lie between a node and the nearer side on one axis; negative outside the grid.
static inline int64_t hb_inset_along(const hb_layout *g, hb_axis axis, int64_t index) {
    const int64_t global = g->origin.at[axis] + index;
    return hb_min(global, g->global.at[axis] - 1 - global);
}

// The same for the nearest of all sides.
static inline int64_t hb_inset(const hb_layout *g, hb_index node) {
    const int64_t inset = hb_min(hb_inset_along(g, HB_X, node.x), hb_inset_along(g, HB_Z, node.z));
    return hb_is_flat(g->global, HB_Y) ? inset : hb_min(inset, hb_inset_along(g, HB_Y, node.y));
}

// The part of a box that lies in the grid, after `margin` nodes are added around it.
static inline hb_box hb_widened_in(const hb_layout *g, hb_box box, int64_t margin) {
    return hb_box_overlap(hb_box_widened(box, margin), hb_whole_grid(g));
}

// The sides that a node lies on.
hb_sides hb_sides_at(const hb_layout *g, hb_index node);

static inline int hb_side_count(const hb_layout *g, hb_index node) {
    return (hb_inset_along(g, HB_X, node.x) == 0) + (hb_inset_along(g, HB_Z, node.z) == 0) +
           (hb_inset_along(g, HB_Y, node.y) == 0 && !hb_is_flat(g->global, HB_Y));
}

static inline bool hb_is_fixed(const hb_layout *g, hb_index node) {
    return g->fixed && hb_inset(g, node) == 0 && (g->fixed & hb_sides_at(g, node));
}

// A node's place among all of the grid's, which does not depend on the block.
static inline int64_t hb_global_number(const hb_layout *g, hb_index node) {
    return hb_box_place(hb_whole_grid(g), node);
}

// Global index i of an axis of n nodes, reflected back into it.
static inline int64_t hb_reflect(int64_t i, int64_t n) {
    return i < 0 ? -i : hb_min(i, 2 * (n - 1) - i);
}

// The same for a local index.
static inline int64_t hb_mirrored(const hb_layout *g, hb_axis axis, int64_t index) {
    return hb_reflect(g->origin.at[axis] + index, g->global.at[axis]) - g->origin.at[axis];
}

// A local node, or its mirror image if it lies outside the grid.
static inline hb_index hb_mirror_image(const hb_layout *g, hb_index node) {
    return (hb_index){.x = hb_mirrored(g, HB_X, node.x),
                      .y = hb_mirrored(g, HB_Y, node.y),
                      .z = hb_mirrored(g, HB_Z, node.z)};
}

#endif
