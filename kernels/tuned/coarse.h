// Deflation's coarse operators in 2D, as passes.
#ifndef HB_KERNELS_TUNED_COARSE_H
#define HB_KERNELS_TUNED_COARSE_H

#include "kernels/tuned/composed.h"
#include "kernels/tuned/separable.h"
#include "kernels/tuned/transfer.h"

static void five_point_stage(const line *l) {
    stencil_stage(l, PRODUCT);
}

static void galerkin(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                     const hb_field *y) {
    pass p = {
        .grid = e->fine.kh->layout, .out = y, .coarse = x, .op = e->fine, .transfer = e->transfer};
    add_stage(&p, (stage){prolong_stage, 0, FROM_OPERANDS, TO_RING});
    add_stage(&p, (stage){five_point_stage, 1, FROM_RING, TO_RING});
    run_pass(team, &p, (stage){restrict_stage, e->transfer.order, FROM_RING, TO_OTHER_OUTPUT});
}

static void coarse_2d(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                      const hb_field *y) {
    static stage_function *const forms[] = {[HB_COMPOSED] = composed_stage,
                                            [HB_CROSS] = cross_stage,
                                            [HB_SQUARE] = square_stage,
                                            [HB_TENSOR] = tensor_stage,
                                            [HB_SEPARABLE] = separable_stage};
    const hb_coarse_stencil *const s = e->stencil;
    if (s->form == HB_GALERKIN) {
        galerkin(team, e, x, y);
        return;
    }
    pass p = {
        .grid = y->layout, .in = x, .out = y, .op = e->coarse, .transfer = e->transfer, .e = e};
    hb_team everywhere = *team; // a part of the block reads the ghosts beside its neighbours too
    everywhere.part = HB_WHOLE;
    if (s->ghost)
        hb_team_run(&everywhere, p.grid, set_ghosts, &p);
    stage_function *const form =
        s->form == HB_TENSOR && e->loss != 0 ? lossy_tensor_stage : forms[s->form];
    run_pass(team, &p, (stage){form, s->radius, FROM_INPUT, TO_OUTPUT});
}

#endif
