// Restriction and prolongation in 2D. Each is a stage that works first across the rows, then along
// one.
#ifndef HB_KERNELS_TUNED_TRANSFER_H
#define HB_KERNELS_TUNED_TRANSFER_H

#include "kernels/tuned/pass.h"
#include "kernels/tuned/row_transfer.h"

// Overwrites those of a coarse row's first `count` values that lie on a side.
static void inject_on_sides(const line *l, row out, int64_t count) {
    const int64_t step = l->inset == 0 ? 1 : hb_max(count - 1, 1);
    for (int64_t i = 0; i < count; i += step) {
        const int64_t at = 2 * i + odd_of(columns_of(l));
        if (l->inset == 0 || at == l->first || at == l->last) {
            out.re[i] = l->in[0].re[at];
            out.im[i] = l->in[0].im[at];
        }
    }
}

INLINE void restrict_line(const line *l, int order) {
    const pass *const p = l->pass;
    const hb_transfer z = of_order(p->transfer, order);
    const row_place at = place_along(p->grid, HB_Z, l->z);
    if (at.global % 2)
        return;
    const hb_layout *const coarse = p->out->layout;
    const hb_index start = hb_xz(l->x / 2, at.global / 2 - coarse->origin.z);
    const row out = field_row(p->out, start.x, start.z);
    const row next = p->in ? field_row(p->in, l->x, l->z + order + 1) : (row){NULL, NULL};
    restrict_across(l->in, at, z, 1, columns_of(l), l->spare[0]);
    const int64_t count = restrict_along(l->spare[0], z, columns_of(l), next, out);
    if (z.inject)
        inject_on_sides(l, out, count);
    if (coarse->fixed)
        clear_fixed(out, coarse, start, 0, count);
}

static void restrict_stage(const line *l) {
    if (l->pass->transfer.order == 1)
        restrict_line(l, 1);
    else
        restrict_line(l, 2);
}

INLINE void prolong_line(const line *l, int order) {
    const pass *const p = l->pass;
    const hb_transfer z = of_order(p->transfer, order);
    const hb_layout *const coarse = p->coarse->layout;
    const row_place at = place_along(p->grid, HB_Z, l->z);
    const row centre = field_row(p->coarse, l->x / 2, at.global / 2 - coarse->origin.z);
    const row across =
        interpolate_across(centre, coarse->stride.z, at, z, columns_of(l), l->spare[0]);
    // In Galerkin's product this stage works in cache, and fetches the next one's coefficients.
    const real *const next_kh = p->op.kh ? real_row(p->op.kh, l->x, l->z + 1) : NULL;
    prolong_along(across, z, columns_of(l), next_kh, l->out);
    clear_fixed_output(l);
}

static void prolong_stage(const line *l) {
    if (l->pass->transfer.order == 1)
        prolong_line(l, 1);
    else
        prolong_line(l, 2);
}

static void restriction_2d(const hb_team *team, hb_transfer z, const hb_field *fine,
                           const hb_field *coarse) {
    pass p = {.grid = fine->layout, .in = fine, .out = coarse, .transfer = z};
    run_pass(team, &p, (stage){restrict_stage, z.order, FROM_INPUT, TO_OTHER_OUTPUT});
}

static void prolongation_2d(const hb_team *team, hb_transfer z, const hb_field *coarse,
                            const hb_field *fine) {
    pass p = {.grid = fine->layout, .out = fine, .coarse = coarse, .transfer = z};
    run_pass(team, &p, (stage){prolong_stage, 0, FROM_OPERANDS, TO_OUTPUT});
}

#endif
