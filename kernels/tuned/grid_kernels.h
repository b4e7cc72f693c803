// The grid kernels, as chains of stages.
#ifndef HB_KERNELS_TUNED_GRID_KERNELS_H
#define HB_KERNELS_TUNED_GRID_KERNELS_H

#include "kernels/tuned/compact.h"
#include "kernels/tuned/composed.h"
#include "kernels/tuned/cycle.h"
#include "kernels/tuned/rediscretised.h"
#include "kernels/tuned/transfer.h"

static const stencil_stages *stages_of(const hb_operator *a) {
    static const stencil_stages *const stencils[] = {
        [HB_FIVE_POINT] = &FIVE_POINT_STAGES, [HB_COMPACT] = &COMPACT_STAGES};
    return stencils[a->stencil];
}

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    pass p = {.grid = y->layout, .in = x, .out = y, .op = *a};
    finish(team, &p, (stage){stages_of(a)->product, 1, FROM_INPUT, TO_OUTPUT});
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    pass p = {.grid = r->layout, .in = x, .out = r, .b = b, .op = *a};
    finish(team, &p, (stage){stages_of(a)->residual, 1, FROM_INPUT, TO_OUTPUT});
}

// Where there is no b, the next stage changes the product's sign.
static void residual_or_product_stage(const line *l) {
    const stencil_stages *const stencil = stages_of(&l->pass->op);
    (hb_rows_hold(l->pass->b_rows, l->z) ? stencil->residual : stencil->product)(l);
}

static void convert_stage(const line *l) {
    const hb_field *const out = l->pass->out;
    const int64_t start = l->z * out->layout->stride + l->x;
    other_real *restrict const re = (other_real *)out->re + start;
    other_real *restrict const im = (other_real *)out->im + start;
    const row in = l->in[0];
    const double scale = hb_rows_hold(l->pass->b_rows, l->z) ? l->pass->scale : -l->pass->scale;
    const int64_t end = hb_round_up(l->end, LANES);
#pragma omp simd
    for (int64_t i = 0; i < end; i++) {
        re[i] = (other_real)(scale * in.re[i]);
        im[i] = (other_real)(scale * in.im[i]);
    }
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, hb_rows b_rows, const hb_field *x,
                               const hb_field *r) {
    pass p = {
        .grid = r->layout, .in = x, .out = r, .b = b, .op = *a, .scale = scale, .b_rows = b_rows};
    append(&p, (stage){residual_or_product_stage, 1, FROM_INPUT, TO_RING});
    finish(team, &p, (stage){convert_stage, 0, FROM_RING, TO_OTHER_OUTPUT});
}

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    pass p = {.grid = y->layout, .in = x, .out = y, .b = b, .op = *a};
    const stage from_x = {stages_of(a)->sweep, 1, FROM_INPUT, TO_OUTPUT, .weight = weight};
    const stage from_zero = {stages_of(a)->first_sweep, 0, FROM_OPERANDS, TO_OUTPUT,
                             .weight = weight};
    finish(team, &p, x ? from_x : from_zero);
}

static void restriction(const hb_team *team, hb_transfer z, const hb_field *fine,
                        const hb_field *coarse) {
    pass p = {.grid = fine->layout, .in = fine, .out = coarse, .transfer = z};
    finish(team, &p, (stage){restrict_stage, z.order, FROM_INPUT, TO_OTHER_OUTPUT, FETCH_INPUT});
}

static void prolongation(const hb_team *team, hb_transfer z, const hb_field *coarse,
                         const hb_field *fine) {
    pass p = {.grid = fine->layout, .out = fine, .coarse = coarse, .transfer = z};
    finish(team, &p, (stage){prolong_stage, 0, FROM_OPERANDS, TO_OUTPUT});
}

static void galerkin(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                     const hb_field *y) {
    pass p = {
        .grid = e->fine.kh->layout, .out = y, .coarse = x, .op = e->fine, .transfer = e->transfer};
    append(&p, (stage){prolong_stage, 0, FROM_OPERANDS, TO_RING, FETCH_COEFFICIENTS});
    append(&p, (stage){stages_of(&e->fine)->product, 1, FROM_RING, TO_RING});
    finish(team, &p, (stage){restrict_stage, e->transfer.order, FROM_RING, TO_OTHER_OUTPUT});
}

static void coarse(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                   const hb_field *y) {
    static stage_function *const forms[] = {[HB_COMPOSED] = composed_stage,
                                            [HB_CROSS] = cross_stage,
                                            [HB_SQUARE] = square_stage,
                                            [HB_TENSOR] = tensor_stage};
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
    finish(team, &p, (stage){form, s->radius, FROM_INPUT, TO_OUTPUT, FETCH_INPUT});
}

#endif
