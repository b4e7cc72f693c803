// The symmetric 9-point matrices that direct solvers factorise.
#include "solver/direct/matrix.h"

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
    const int64_t least_depth = g->dirichlet ? 1 : 0;
    const int64_t depth = hb_depth(g, x, z);
    int count = 0;
    if (depth < least_depth)
        entries[count++] = (hb_entry){{gx, gx}, {gz, gz}, 1};
    for (int i = 0; i < HB_NODE_ENTRIES; i++) {
        const hb_entry *const e = &all[i];
        if (e->value != 0 &&
            (depth > 1 || (hb_depth(g, e->x[0] - g->x0, e->z[0] - g->z0) >= least_depth &&
                           hb_depth(g, e->x[1] - g->x0, e->z[1] - g->z0) >= least_depth)))
            entries[count++] = *e;
    }
    return count;
}

static hb_couplings five_point_at(const void *data, int64_t x, int64_t z) {
    const hb_operator *const a = data;
    const hb_layout *const g = a->kh->layout;
    const double kh = creal(hb_get(a->kh, x, z));
    const double complex centre =
        4 - a->shift * kh * kh - hb_complex(0, 2 * kh * hb_sides(g, x, z));
    return (hb_couplings){.centre = hb_row_weight(g, x, z) * centre,
                          .west = -hb_edge_weight(g->z0 + z, g->global_nz),
                          .north = -hb_edge_weight(g->x0 + x, g->global_nx)};
}

hb_matrix hb_five_point_matrix(const hb_operator *a) {
    return (hb_matrix){hb_grid_of(a->kh), five_point_at, a};
}
