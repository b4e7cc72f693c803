// The symmetric 9-point matrices that direct solvers factorise.
#include "solver/scheme/matrix.h"

int hb_matrix_entries(const hb_matrix *matrix, int64_t x, int64_t z,
                      hb_entry entries[HB_NODE_ENTRIES]) {
    const hb_layout *const g = &matrix->grid->layout;
    const hb_couplings c = matrix->at(matrix->data, x, z);
    const int64_t gx = g->x0 + x;
    const int64_t gz = g->z0 + z;
    const hb_entry all[HB_NODE_ENTRIES] = {{{gx, gx}, {gz, gz}, c.centre},
                                           {{gx, gx - 1}, {gz, gz}, c.west},
                                           {{gx, gx}, {gz, gz - 1}, c.north},
                                           {{gx, gx - 1}, {gz, gz - 1}, c.diagonal},
                                           {{gx - 1, gx}, {gz, gz - 1}, c.antidiagonal}};
    const hb_box unknowns = hb_unknowns(g);
    const bool inner = hb_depth(g, x, z) > 1;
    int count = 0;
    if (hb_is_fixed(g, x, z))
        entries[count++] = (hb_entry){{gx, gx}, {gz, gz}, 1};
    for (const hb_entry *e = all; e < all + HB_NODE_ENTRIES; e++)
        if (e->value != 0 && (inner || (hb_box_holds(unknowns, e->x[0], e->z[0]) &&
                                        hb_box_holds(unknowns, e->x[1], e->z[1]))))
            entries[count++] = *e;
    return count;
}
