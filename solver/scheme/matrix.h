// The symmetric 9-point matrices that direct solvers factorise.
//
// A fixed node gets a 1 on the diagonal and no other entry.
#ifndef HB_SCHEME_MATRIX_H
#define HB_SCHEME_MATRIX_H

#include "solver/grid/grid.h"

// The entries that belong to a node: those within the cell to its north-west, less the cell's far
// sides. Every entry of the matrix thus has one owner.
typedef struct {
    double complex centre, west, north;
    double complex diagonal, antidiagonal; // to the north-west, and from west to north
} hb_couplings;

typedef struct {
    const hb_grid *grid;
    hb_couplings (*at)(const void *data, int64_t x, int64_t z); // at a local node
    const void *data;
    // Whether the operator mirrors at the boundary. To be symmetric, its rows there are then
    // halved, and quartered in the corners; the entries have that factor, and a right-hand side
    // needs it.
    bool mirrored;
    bool five_point; // whether it has no diagonal couplings
} hb_matrix;

// The entry between two global nodes; it stands for its mirror image too.
typedef struct {
    int64_t x[2], z[2];
    double complex value;
} hb_entry;

enum { HB_NODE_ENTRIES = 5 };

// Lists the nonzero entries of a local node, and returns their number.
int hb_matrix_entries(const hb_matrix *matrix, int64_t x, int64_t z,
                      hb_entry entries[HB_NODE_ENTRIES]);

// A mirrored matrix's factor on row or column `index` of `nodes`.
static inline double hb_mirrored_share(int64_t index, int64_t nodes) {
    return index == 0 || index == nodes - 1 ? 0.5 : 1;
}

// A local node's value in the right-hand side of a matrix, from that in the operator's.
static inline double complex hb_right_hand_side_at(bool mirrored, const hb_field *b, int64_t x,
                                                   int64_t z) {
    const hb_layout *const g = b->layout;
    if (hb_is_fixed(g, x, z))
        return 0;
    if (!mirrored)
        return hb_get(b, x, z);
    return hb_mirrored_share(g->x0 + x, g->global_nx) * hb_mirrored_share(g->z0 + z, g->global_nz) *
           hb_get(b, x, z);
}

#endif
