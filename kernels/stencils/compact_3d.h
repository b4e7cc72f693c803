// The compact 27-point stencil:
//
//     gamma (E1 - mass) gamma - HB_CROSS_3D E2 + HB_TRIPLE_3D E3.
//
// With T for minus the second difference along an axis, E1 is the sum of the three T, E2 the sum of
// their products in pairs, and E3 the product of all three. A neighbour outside the grid is
// replaced by its mirror image.
//
// The weight that E2 should have beside E1 varies with kh, by 4% down to 6 points per wavelength.
// The real field `gamma` puts that variation on E1, which has only 7 points. So the other 20 have
// constant entries, and the matrix is still symmetric. solver/scheme/dispersion.h has the fit.
//
// Loss and the mild layer are the imaginary part of `mass`. A thin layer stretches the axes, and
// the operator is then multiplied by all three stretches.
#ifndef HB_KERNELS_STENCILS_COMPACT_3D_H
#define HB_KERNELS_STENCILS_COMPACT_3D_H

#include "kernels/operator.h"

// They suit about 6.5 points per wavelength. As binary fractions, they leave the sum of a row's
// entries exact in single precision.
#define HB_CROSS_3D (11.0 / 64)
#define HB_TRIPLE_3D (9.0 / 256)

// The entry of E1 - cross E2 + triple E3 for a node that lies apart along so many axes.
static inline double hb_laplacian_entry(int apart, double cross, double triple) {
    const double e1[] = {6, -1, 0, 0};
    const double e2[] = {12, -4, 1, 0};
    const double e3[] = {8, -4, 2, -1};
    return e1[apart] - cross * e2[apart] + triple * e3[apart];
}

// Entries of the products of operators along some axes: at[n] is the sum of those with n times T,
// and the identity along the other axes. So for all three axes, at[1] belongs to E1.
typedef struct {
    double complex at[1 + HB_AXES];
} hb_symmetric_sums;

// Between a node and its neighbour at an offset, under a thin layer, for the axes from `first` on.
hb_symmetric_sums hb_stretched_sums(const hb_operator *a, hb_index node, hb_index offset,
                                    hb_axis first);

static inline double hb_gamma_at(const hb_operator *a, hb_index node) {
    return a->gamma ? hb_get_real(a->gamma, hb_mirror_image(a->mass->layout, node)) : 1;
}

// The entry in a node's row for its neighbour at an offset.
static inline double complex hb_compact_3d_entry(const hb_operator *a, hb_index node,
                                                 hb_index offset) {
    const int apart = (offset.x != 0) + (offset.y != 0) + (offset.z != 0);
    double complex near = hb_laplacian_entry(apart, 0, 0);
    double complex far = hb_laplacian_entry(apart, HB_CROSS_3D, HB_TRIPLE_3D) - near;
    double complex mass = apart == 0 ? hb_get(a->mass, node) : 0;
    if (a->profiles[HB_X]) {
        const hb_symmetric_sums e = hb_stretched_sums(a, node, offset, HB_X);
        near = e.at[1];
        far = HB_TRIPLE_3D * e.at[3] - HB_CROSS_3D * e.at[2];
        mass *= e.at[0];
    }
    if (apart > 1)
        return far;
    return far + hb_gamma_at(a, node) * hb_gamma_at(a, hb_plus(node, offset)) * (near - mass);
}

#endif
