// The symmetric matrices that direct solvers factorise.
#include "solver/scheme/matrix.h"

static bool are_unknowns(const hb_layout *g, hb_index a, hb_index b) {
    const hb_box unknowns = hb_global_unknowns(g);
    return hb_box_holds(unknowns, a) && hb_box_holds(unknowns, b);
}

enum { ENTRIES_IN_2D = 5, ENTRIES_OF_A_3D_CROSS = 4 };

static int entries_in_2d(const hb_matrix *matrix, hb_index node, hb_entry *entries) {
    const hb_layout *const g = &matrix->grid->layout;
    const hb_couplings c = matrix->at(matrix->data, node.x, node.z);
    const hb_index own = hb_plus(g->origin, node);
    const hb_index west = hb_xz(own.x - 1, own.z);
    const hb_index north = hb_xz(own.x, own.z - 1);
    const hb_index pairs[ENTRIES_IN_2D][2] = {
        {own, own}, {own, west}, {own, north}, {own, hb_xz(west.x, north.z)}, {west, north}};
    const double complex values[ENTRIES_IN_2D] = {c.centre, c.west, c.north, c.diagonal,
                                                  c.antidiagonal};
    const bool inner = hb_inset(g, node) > 1;
    int count = 0;
    for (int i = 0; i < ENTRIES_IN_2D; i++)
        if (values[i] != 0 && (inner || are_unknowns(g, pairs[i][0], pairs[i][1])))
            entries[count++] = (hb_entry){{pairs[i][0], pairs[i][1]}, values[i]};
    return count;
}

// The offsets between two nodes are taken up to zero, since the rest are their opposites. For each,
// one pair of the cell's corners is not on a far side.
static int entries_in_3d(const hb_matrix *matrix, hb_index node, hb_entry *entries) {
    const hb_layout *const g = &matrix->grid->layout;
    const hb_box offsets = hb_box_widened(hb_box_of_node((hb_index){0}), 1);
    int count = 0;
    for (hb_index d = offsets.begin; hb_box_place(offsets, d) < HB_NODE_ENTRIES;
         d = hb_box_next(offsets, d)) {
        hb_index a = node;
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
            a.at[axis] -= d.at[axis] > 0;
        const hb_index b = hb_plus(a, d);
        const hb_index pair[] = {hb_plus(g->origin, a), hb_plus(g->origin, b)};
        if ((!matrix->is_cross || hb_axes_apart(a, b) <= 1) && are_unknowns(g, pair[0], pair[1]))
            entries[count++] = (hb_entry){{pair[0], pair[1]}, matrix->between(matrix->data, a, b)};
    }
    return count;
}

int hb_entries_of_a_node(const hb_matrix *matrix) {
    if (matrix->at)
        return ENTRIES_IN_2D;
    return matrix->is_cross ? ENTRIES_OF_A_3D_CROSS : HB_NODE_ENTRIES;
}

int hb_matrix_entries(const hb_matrix *matrix, hb_index node, hb_entry entries[HB_NODE_ENTRIES]) {
    const hb_layout *const g = &matrix->grid->layout;
    int count = 0;
    if (hb_is_fixed(g, node))
        entries[count++] = (hb_entry){{hb_plus(g->origin, node), hb_plus(g->origin, node)}, 1};
    return count + (matrix->at ? entries_in_2d : entries_in_3d)(matrix, node, entries + count);
}
