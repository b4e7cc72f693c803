// The compact 27-point stencil under a thin layer, and what it costs outside any layer.
#include "kernels/stencils/compact_3d.h"

#include "kernels/costs.h"

// A sum over the neighbours takes 38 flops, which is 28 more than under the 7-point stencil.
const hb_stencil_cost hb_compact_3d_cost = {
    .dimensions = 3,
    .coefficients = 2,
    .smoothing_coefficients = 1,
    .unshifted = {.product = 71, .descend = 101.25, .ascend = 148.5}};

hb_symmetric_sums hb_stretched_sums(const hb_operator *a, hb_index node, hb_index offset,
                                    hb_axis first) {
    hb_symmetric_sums sums = {{1}};
    for (hb_axis axis = first; axis < HB_AXES; axis++) {
        const hb_profile *const p = a->profiles[axis];
        const int64_t at = node.at[axis];
        const int64_t step = offset.at[axis];
        const double complex identity = step ? 0 : hb_profile_at(p, HB_STRETCH, at);
        const double complex difference = (step > 0 ? 0 : hb_profile_at(p, HB_FLUX, at)) +
                                          (step < 0 ? 0 : hb_profile_at(p, HB_FLUX, at + 1));
        for (int n = HB_AXES; n > 0; n--)
            sums.at[n] = sums.at[n] * identity + sums.at[n - 1] * (step ? -difference : difference);
        sums.at[0] *= identity;
    }
    return sums;
}
