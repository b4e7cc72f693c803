// Nodes and boxes of a structured grid in two or three dimensions, after hypre's Struct interface.
//
// Every grid has three axes, of which x varies fastest and z, the depth, slowest. A 2D grid is a 3D
// one with a single slab: it has one node along y, and that axis is then called flat. Code that
// serves both dimensions loops over `at[axis]`. Schemes and kernels, which are written for one, may
// use the names x, y and z.
#ifndef HB_KERNELS_BOX_H
#define HB_KERNELS_BOX_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { HB_X, HB_Y, HB_Z, HB_AXES } hb_axis;

// A node, an offset between nodes, or a size in nodes.
typedef union {
    struct {
        int64_t x, y, z;
    };
    int64_t at[HB_AXES];
} hb_index;

// The nodes from `begin` up to, but without, `end` on each axis.
typedef struct {
    hb_index begin, end;
} hb_box;

static inline int64_t hb_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t hb_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static inline int64_t hb_round_up(int64_t n, int64_t multiple) {
    return (n + multiple - 1) / multiple * multiple;
}

// A node, a size and a box of a 2D grid.
static inline hb_index hb_xz(int64_t x, int64_t z) {
    return (hb_index){.x = x, .y = 0, .z = z};
}

static inline hb_index hb_size_2d(int64_t nx, int64_t nz) {
    return (hb_index){.x = nx, .y = 1, .z = nz};
}

static inline hb_box hb_rectangle(int64_t x0, int64_t x1, int64_t z0, int64_t z1) {
    return (hb_box){hb_xz(x0, z0), hb_size_2d(x1, z1)};
}

// A flat axis has no sides and no halo, and is neither cut nor coarsened.
static inline bool hb_is_flat(hb_index grid, hb_axis axis) {
    return axis == HB_Y && grid.y == 1;
}

static inline int hb_dimensions(hb_index grid) {
    return hb_is_flat(grid, HB_Y) ? 2 : 3;
}

static inline hb_index hb_plus(hb_index a, hb_index b) {
    return (hb_index){.x = a.x + b.x, .y = a.y + b.y, .z = a.z + b.z};
}

static inline hb_index hb_minus(hb_index a, hb_index b) {
    return (hb_index){.x = a.x - b.x, .y = a.y - b.y, .z = a.z - b.z};
}

static inline int64_t hb_nodes(hb_index size) {
    return size.x * size.y * size.z;
}

// These two leave a flat axis out.
static inline int64_t hb_shortest_side(hb_index size) {
    return hb_min(hb_min(size.x, size.z), hb_is_flat(size, HB_Y) ? size.x : size.y);
}

static inline int64_t hb_longest_side(hb_index size) {
    return hb_max(hb_max(size.x, size.z), size.y);
}

// The size of the next coarser grid, which has every other node.
static inline hb_index hb_halved(hb_index grid) {
    return (hb_index){.x = grid.x / 2 + 1, .y = grid.y / 2 + 1, .z = grid.z / 2 + 1};
}

static inline hb_box hb_box_at(hb_index first, hb_index size) {
    return (hb_box){first, hb_plus(first, size)};
}

static inline hb_box hb_box_of_node(hb_index node) {
    return hb_box_at(node, (hb_index){.x = 1, .y = 1, .z = 1});
}

static inline hb_index hb_box_size(hb_box box) {
    const hb_index size = hb_minus(box.end, box.begin);
    return (hb_index){.x = hb_max(size.x, 0), .y = hb_max(size.y, 0), .z = hb_max(size.z, 0)};
}

static inline int64_t hb_box_nodes(hb_box box) {
    return hb_nodes(hb_box_size(box));
}

static inline bool hb_box_holds(hb_box box, hb_index node) {
    return node.x >= box.begin.x && node.x < box.end.x && node.y >= box.begin.y &&
           node.y < box.end.y && node.z >= box.begin.z && node.z < box.end.z;
}

static inline hb_box hb_box_overlap(hb_box a, hb_box b) {
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        a.begin.at[axis] = hb_max(a.begin.at[axis], b.begin.at[axis]);
        a.end.at[axis] = hb_min(a.end.at[axis], b.end.at[axis]);
    }
    return a;
}

// The least box that holds both.
static inline hb_box hb_box_union(hb_box a, hb_box b) {
    if (hb_box_nodes(a) == 0 || hb_box_nodes(b) == 0)
        return hb_box_nodes(a) == 0 ? b : a;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        a.begin.at[axis] = hb_min(a.begin.at[axis], b.begin.at[axis]);
        a.end.at[axis] = hb_max(a.end.at[axis], b.end.at[axis]);
    }
    return a;
}

// With `margin` more nodes at both ends of every axis.
static inline hb_box hb_box_widened(hb_box box, int64_t margin) {
    const hb_index by = {.x = margin, .y = margin, .z = margin};
    return (hb_box){hb_minus(box.begin, by), hb_plus(box.end, by)};
}

// A part of a whole, with `rim` more nodes beyond each of the whole's sides that it reaches.
static inline hb_box hb_with_rim(hb_box part, hb_box whole, int64_t rim) {
    for (hb_axis axis = HB_X; axis < HB_AXES && hb_box_nodes(part) > 0; axis++) {
        part.begin.at[axis] -= part.begin.at[axis] == whole.begin.at[axis] ? rim : 0;
        part.end.at[axis] += part.end.at[axis] == whole.end.at[axis] ? rim : 0;
    }
    return part;
}

// The same nodes, counted from `origin`.
static inline hb_box hb_box_from(hb_index origin, hb_box box) {
    return (hb_box){hb_minus(box.begin, origin), hb_minus(box.end, origin)};
}

// The part of a box from `begin` up to `end` on one axis.
static inline hb_box hb_box_slice(hb_box box, hb_axis axis, int64_t begin, int64_t end) {
    box.begin.at[axis] = begin;
    box.end.at[axis] = end;
    return box;
}

// Where a node lies in an array that holds a box's nodes and nothing else.
static inline int64_t hb_box_place(hb_box box, hb_index node) {
    const hb_index size = hb_minus(box.end, box.begin);
    const hb_index at = hb_minus(node, box.begin);
    return (at.z * size.y + at.y) * size.x + at.x;
}

// A row is a line of nodes along x. Threads share a box by rows, in any dimension:
//     for (int64_t row = 0; row < hb_box_rows(box); row++)
//         for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
static inline int64_t hb_box_rows(hb_box box) {
    const hb_index size = hb_box_size(box);
    return size.x > 0 ? size.y * size.z : 0;
}

static inline hb_index hb_row_start(hb_box box, int64_t row) {
    const int64_t ny = box.end.y - box.begin.y;
    return hb_plus(box.begin, ny == 1 ? hb_xz(0, row) : (hb_index){.y = row % ny, .z = row / ny});
}

// One thread goes through a box thus:
//     for (hb_index node = box.begin; hb_box_holds(box, node); node = hb_box_next(box, node))
static inline hb_index hb_box_next(hb_box box, hb_index node) {
    if (++node.x < box.end.x)
        return node;
    node.x = box.begin.x;
    if (++node.y < box.end.y)
        return node;
    node.y = box.begin.y;
    node.z++;
    return node;
}

#endif
