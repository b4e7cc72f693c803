// The symmetric matrices, of up to 9 or 27 points, that direct solvers factorise.
//
// A fixed node gets a 1 on the diagonal and no other entry.
#ifndef HB_SCHEME_MATRIX_H
#define HB_SCHEME_MATRIX_H

#include "solver/grid/grid.h"

// The entries that belong to a node are those within the cell before it along every axis, less the
// cell's far sides. Every entry of the matrix thus has one owner. In 2D they are these.
typedef struct {
    double complex centre, west, north;
    double complex diagonal, antidiagonal; // to the north-west, and from west to north
} hb_couplings;

typedef struct {
    const hb_grid *grid;
    // Both take local nodes. A 2D matrix has the first, and a 3D one the second, which gives the
    // entry between two unknowns that are the same or neighbours.
    hb_couplings (*at)(const void *data, int64_t x, int64_t z);
    double complex (*between)(const void *data, hb_index a, hb_index b);
    const void *data;
    // Whether the operator mirrors at the boundary. To be symmetric, its rows there are then
    // halved for each side that they lie on; the entries have that factor, and a right-hand side
    // needs it.
    bool mirrored;
    bool is_cross; // whether it couples nodes only along the axes
} hb_matrix;

// The entry between two global nodes; it stands for its mirror image too.
typedef struct {
    hb_index nodes[2];
    double complex value;
} hb_entry;

enum { HB_NODE_ENTRIES = 14 };

// The most that a node of this matrix has.
int hb_entries_of_a_node(const hb_matrix *matrix);

// Lists the nonzero entries of a local node, and returns their number.
int hb_matrix_entries(const hb_matrix *matrix, hb_index node, hb_entry entries[HB_NODE_ENTRIES]);

// A mirrored matrix's factor on the nodes with that local index along an axis.
static inline double hb_mirrored_share(const hb_layout *g, hb_axis axis, int64_t index) {
    return hb_inset_along(g, axis, index) == 0 && !hb_is_flat(g->global, axis) ? 0.5 : 1;
}

// Its factor on the entry between two nodes. A row on a side is halved, but has its neighbours
// across that side twice.
static inline double hb_share_between(const hb_layout *g, hb_index a, hb_index b) {
    double share = 1;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        share *= a.at[axis] == b.at[axis] ? hb_mirrored_share(g, axis, a.at[axis]) : 1;
    return share;
}

// Along how many axes two nodes lie apart.
static inline int hb_axes_apart(hb_index a, hb_index b) {
    return (a.x != b.x) + (a.y != b.y) + (a.z != b.z);
}

// A local node's value in the right-hand side of a matrix, from that in the operator's.
static inline double complex hb_right_hand_side_at(bool mirrored, const hb_field *b,
                                                   hb_index node) {
    if (hb_is_fixed(b->layout, node))
        return 0;
    return (mirrored ? hb_share_between(b->layout, node, node) : 1) * hb_get(b, node);
}

#endif
