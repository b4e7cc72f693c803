// The symmetric 9-point matrices that direct solvers factorise.
//
// Rows on a Sommerfeld boundary are halved, and quartered in the corners, which makes the operator
// symmetric. Nodes on a Dirichlet boundary get a 1 on the diagonal and no other entry.
#ifndef HB_DIRECT_MATRIX_H
#define HB_DIRECT_MATRIX_H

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

// The factor on a local node's row, and so on its right-hand side.
static inline double hb_row_weight(const hb_layout *grid, int64_t x, int64_t z) {
    const int sides = hb_sides(grid, x, z);
    return sides == 0 ? 1 : grid->dirichlet ? 0 : 0.5 / sides;
}

// The factor on an edge that runs along row or column `index` of `nodes`.
static inline double hb_edge_weight(int64_t index, int64_t nodes) {
    return index == 0 || index == nodes - 1 ? 0.5 : 1;
}

// The 5-point operator, which must outlive the matrix.
hb_matrix hb_five_point_matrix(const hb_operator *a);

// Factorises on the ranks that hold the grid. The factors are stored in `precision`, which is also
// that of the fields that `inverse` maps. The matrix is not needed afterwards.
typedef hb_status hb_factorise(const hb_matrix *matrix, hb_precision precision, hb_map *inverse);

typedef struct {
    const char *name;
    hb_factorise *create; // NULL if this build lacks it
} hb_direct_solver;

// Ends with a NULL name.
extern const hb_direct_solver hb_direct_solvers[];

const hb_direct_solver *hb_direct_solver_named(const char *name);

hb_factorise hb_dissection_create;
hb_status hb_mumps_create_double(const hb_matrix *matrix, hb_map *inverse);
hb_status hb_mumps_create_single(const hb_matrix *matrix, hb_map *inverse);

#endif
