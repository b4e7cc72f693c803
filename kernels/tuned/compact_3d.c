// The tuned kernels of the compact scheme in 3D.
#include "kernels/tuned/compact_3d_rows.h"

enum { ROW_LAG = 1 };

// The halves of a cycle take gamma for 1, so all their entries but the diagonal are constant.
INLINE neighbour_weights all_weights(void) {
    return (neighbour_weights){neighbour_weight(1), neighbour_weight(2), neighbour_weight(3)};
}

INLINE cvec diagonal_at(const diagonal_row *d, int64_t i, region in) {
    return (cvec){-neighbour_weight(0) - load(d->mass.re + i),
                  in == BOUNDARY ? -load(d->mass.im + i) : splat(0)};
}

INLINE region interior_region(const hb_operator *a) {
    (void)a;
    return REAL_INTERIOR;
}

INLINE const hb_field *diagonal_values(const hb_operator *a) {
    return a->mass;
}

INLINE row_walk begin_walk(const near_rows *near, int64_t i) {
    return begin_weighing(near, i, all_weights());
}

INLINE cvec walk_on(row_walk *walk, const near_rows *near, int64_t i) {
    const three_columns c = weigh_on(walk, near, i, all_weights());
    return cadd(cadd(c.west, c.own), c.east);
}

// The kernels, which are written in terms of the above.
#include "kernels/tuned/fused_cycle_3d.h"
#include "kernels/tuned/stencil_kernels_3d.h"

const hb_stencil_kernels EXPORTED(compact_3d) = {apply, residual, converted_residual, descend,
                                                 ascend};
