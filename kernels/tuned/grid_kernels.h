// The grid kernels, as chains of stages.
#ifndef HB_KERNELS_TUNED_GRID_KERNELS_H
#define HB_KERNELS_TUNED_GRID_KERNELS_H

#include "kernels/tuned/composed.h"
#include "kernels/tuned/rediscretised.h"
#include "kernels/tuned/transfer.h"

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    pass p = {.grid = y->layout, .in = x, .out = y, .op = *a};
    append(&p, product_stage, 1, 0);
    run_pass(team, &p);
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    pass p = {.grid = r->layout, .in = x, .out = r, .b = b, .op = *a};
    append(&p, residual_stage, 1, 0);
    run_pass(team, &p);
}

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    pass p = {.grid = y->layout, .in = x, .out = y, .b = b, .op = *a};
    append(&p, x ? sweep_stage : first_sweep_stage, x ? 1 : 0, weight);
    run_pass(team, &p);
}

static void restriction(const hb_team *team, hb_transfer z, const hb_field *fine,
                        const hb_field *coarse) {
    pass p = {.grid = fine->layout, .in = fine, .out = coarse, .transfer = z};
    append(&p, restrict_stage, z.order, 0);
    run_pass(team, &p);
}

static void prolongation(const hb_team *team, hb_transfer z, const hb_field *coarse,
                         const hb_field *fine) {
    pass p = {.grid = fine->layout, .out = fine, .coarse = coarse, .transfer = z};
    append(&p, prolong_stage, 0, 0);
    run_pass(team, &p);
}

// Both halves of a cycle start with this: smoothing twice costs less than storing the result.
static pass presmoothing(const hb_level *level, const hb_field *b, const hb_field *out) {
    pass p = {.grid = b->layout, .out = out, .b = b, .op = level->op, .transfer = level->transfer};
    append(&p, first_sweep_stage, 0, level->weight[0]);
    for (int s = 1; s < level->sweeps; s++)
        append(&p, sweep_stage, 1, level->weight[s]);
    return p;
}

static void descend(const hb_team *team, const hb_level *level, const hb_field *b,
                    const hb_field *coarse) {
    pass p = presmoothing(level, b, coarse);
    append(&p, level->sweeps == 1 ? first_residual_stage : residual_stage, 1, level->weight[0]);
    append(&p, restrict_stage, level->transfer.order, 0);
    run_pass(team, &p);
}

static void ascend(const hb_team *team, const hb_level *level, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    pass p = presmoothing(level, b, x);
    p.coarse = coarse;
    p.extend = level->extend;
    append(&p, correct_stage, 0, 0);
    for (int s = level->sweeps - 1; s >= 0; s--)
        append(&p, sweep_stage, 1, level->weight[s]);
    run_pass(team, &p);
}

static void galerkin(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                     const hb_field *y) {
    pass p = {.grid = e->fine_kh->layout,
              .out = y,
              .coarse = x,
              .op = {e->fine_kh, 1},
              .transfer = e->transfer};
    append(&p, prolong_stage, 0, 0);
    append(&p, product_stage, 1, 0);
    append(&p, restrict_stage, e->transfer.order, 0);
    run_pass(team, &p);
}

static void coarse(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                   const hb_field *y) {
    static void (*const stages[])(const line *) = {[HB_COMPOSED] = composed_stage,
                                                   [HB_CROSS] = cross_stage,
                                                   [HB_COMPACT] = compact_stage,
                                                   [HB_TENSOR] = tensor_stage};
    if (e->scheme->form == HB_GALERKIN) {
        galerkin(team, e, x, y);
        return;
    }
    pass p = {.grid = y->layout,
              .in = x,
              .out = y,
              .op = {e->coarse_kh, 1},
              .transfer = e->transfer,
              .e = e};
    if (e->scheme->ghost)
        hb_team_run(team, p.grid, set_ghosts, &p);
    append(&p, stages[e->scheme->form], e->scheme->radius, e->scale);
    run_pass(team, &p);
}

#endif
