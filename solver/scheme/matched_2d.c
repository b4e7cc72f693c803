// The dispersion-matched operator of matched.h in 2D. Each node and each cell takes the
// coefficients of its own kH.
#include "solver/scheme/matched_2d.h"

#include "solver/scheme/matched.h"

// The factor on a second difference along an edge, which runs in line `index` of `nodes`.
static double complex edge(const hb_matched *m, int64_t index, int64_t nodes, double kh_a,
                           double kh_b) {
    if (index > 0 && index < nodes - 1)
        return 1;
    return hb_complex(0.5, -hb_matched_at(m, (kh_a + kh_b) / 2).impedance_slope);
}

static hb_couplings couplings_at(const void *data, int64_t x, int64_t z) {
    const hb_matched *const m = data;
    const hb_layout *const g = m->kh->layout;
    const int64_t gx = g->origin.x + x;
    const int64_t gz = g->origin.z + z;
    const bool has_x[2] = {gx > 0, gx < g->global.x - 1}; // a neighbour before, and after
    const bool has_z[2] = {gz > 0, gz < g->global.z - 1};
    double kh[3][3];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            kh[j][i] = hb_get_real(m->kh, hb_xz(x + i - 1, z + j - 1));
    double cross[2][2]; // of the four cells around the node
    double complex along_x[2];
    double complex along_z[2];
    for (size_t j = 0; j < 2; j++) {
        for (size_t i = 0; i < 2; i++)
            cross[j][i] =
                has_z[j] && has_x[i]
                    ? hb_matched_at(m,
                                    (kh[j][i] + kh[j][i + 1] + kh[j + 1][i] + kh[j + 1][i + 1]) / 4)
                          .cross
                    : 0;
        along_x[j] = has_x[j] ? edge(m, gz, g->global.z, kh[1][1], kh[1][2 * j]) : 0;
        along_z[j] = has_z[j] ? edge(m, gx, g->global.x, kh[1][1], kh[2 * j][1]) : 0;
    }
    const hb_matched_coefficients here = hb_matched_at(m, kh[1][1]);
    const double wx = hb_mirrored_share(g, HB_X, x);
    const double wz = hb_mirrored_share(g, HB_Z, z);
    const double complex centre =
        along_x[0] + along_x[1] + along_z[0] + along_z[1] -
        (cross[0][0] + cross[0][1] + cross[1][0] + cross[1][1]) -
        wx * wz * here.mass * hb_complex(1, m->damping) -
        hb_complex(0, here.impedance * ((wz < 1 ? wx : 0) + (wx < 1 ? wz : 0)));
    const double own = here.root_scale;
    const double west = hb_matched_at(m, kh[1][0]).root_scale;
    const double north = hb_matched_at(m, kh[0][1]).root_scale;
    return (hb_couplings){.centre = own * own * centre,
                          .west = own * west * (cross[0][0] + cross[1][0] - along_x[0]),
                          .north = own * north * (cross[0][0] + cross[0][1] - along_z[0]),
                          .diagonal = -own * hb_matched_at(m, kh[0][0]).root_scale * cross[0][0],
                          .antidiagonal = -west * north * cross[0][0]};
}

hb_status hb_matched_matrix_2d(const hb_discretisation *d, double damping, hb_matrix *matrix) {
    const hb_matched *const m = hb_matched_create(d, damping);
    *matrix = (hb_matrix){d->grid, couplings_at, .data = m, .mirrored = true};
    return m ? HB_OK : HB_NO_MEMORY;
}
