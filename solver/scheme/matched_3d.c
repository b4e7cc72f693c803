// The dispersion-matched operator of matched.h in 3D. Each row takes the coefficients of its own
// node's kH. A direct solver needs a symmetric matrix, in which two nodes take the mean of theirs.
#include "solver/scheme/matched_3d.h"

#include "solver/scheme/matched.h"

// With F, E and C for the sums over the neighbours across a node's faces, edges and corners,
//     e1 = 6 - F,    e2 = 12 - 4 F + E,    e3 = 8 - 4 F + 2 E - C.
static hb_wave_row row_at(const void *data, hb_index node) {
    const hb_matched *const m = data;
    const hb_matched_coefficients c = hb_matched_at(m, hb_get_real(m->kh, node));
    return (hb_wave_row){
        .laplacian = {6 - 12 * c.cross + 8 * c.triple, -1 + 4 * c.cross - 4 * c.triple,
                      -c.cross + 2 * c.triple, -c.triple},
        .mass = c.mass,
        .loss = m->damping * c.mass + 2 * c.impedance * hb_side_count(m->kh->layout, node),
        .root_scale = c.root_scale};
}

hb_status hb_matched_rows(const hb_discretisation *d, double damping, hb_wave_rows *rows) {
    *rows = (hb_wave_rows){row_at, hb_matched_create(d, damping)};
    return rows->data ? HB_OK : HB_NO_MEMORY;
}

// The Laplacian's entry between two different nodes, of which the first has the row `own`.
static double coupling(const hb_matched *m, const hb_wave_row *own, hb_index a, hb_index b) {
    const int apart = hb_axes_apart(a, b);
    return hb_share_between(m->kh->layout, a, b) *
           (own->laplacian[apart] + row_at(m, b).laplacian[apart]) / 2;
}

// The Laplacian's rows sum to zero.
static double complex entry_between(const void *data, hb_index a, hb_index b) {
    const hb_matched *const m = data;
    const hb_wave_row own = row_at(m, a);
    if (hb_axes_apart(a, b) > 0)
        return own.root_scale * row_at(m, b).root_scale * coupling(m, &own, a, b);
    const hb_box near = hb_widened_in(m->kh->layout, hb_box_of_node(a), 1);
    double complex centre = -hb_share_between(m->kh->layout, a, a) * hb_complex(own.mass, own.loss);
    for (hb_index other = near.begin; hb_box_holds(near, other); other = hb_box_next(near, other))
        centre -= hb_axes_apart(a, other) > 0 ? coupling(m, &own, a, other) : 0;
    return own.root_scale * own.root_scale * centre;
}

hb_status hb_matched_matrix_3d(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    const hb_matched *const m = hb_matched_create(d, damping);
    *matrix = (hb_matrix){d->grid, .between = entry_between, .data = m, .mirrored = true};
    return m ? HB_OK : HB_NO_MEMORY;
}
