// A scheme's product and residuals, as passes. The including file has defined what stencil.h lists.
#ifndef HB_KERNELS_TUNED_STENCIL_KERNELS_H
#define HB_KERNELS_TUNED_STENCIL_KERNELS_H

#include "kernels/tuned/stencil.h"

static void product_stage(const line *l) {
    stencil_stage(l, PRODUCT);
}

static void residual_stage(const line *l) {
    stencil_stage(l, RESIDUAL);
}

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    pass p = {.grid = y->layout, .in = x, .out = y, .op = *a};
    run_pass(team, &p, (stage){product_stage, 1, FROM_INPUT, TO_OUTPUT});
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    pass p = {.grid = r->layout, .in = x, .out = r, .b = b, .op = *a};
    run_pass(team, &p, (stage){residual_stage, 1, FROM_INPUT, TO_OUTPUT});
}

static bool reads_b(const line *l) {
    const hb_box support = hb_support(l->pass->b);
    return l->z >= support.begin.z && l->z < support.end.z;
}

// In a row where b is zero this gives A x, whose sign the next stage changes.
static void residual_or_product_stage(const line *l) {
    (reads_b(l) ? residual_stage : product_stage)(l);
}

static void convert_stage(const line *l) {
    const double scale = reads_b(l) ? l->pass->scale : -l->pass->scale;
    convert_row(l->in[0], l->end, scale, l->pass->out, hb_xz(l->x, l->z));
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, const hb_field *x, const hb_field *r) {
    pass p = {.grid = r->layout, .in = x, .out = r, .b = b, .op = *a, .scale = scale};
    add_stage(&p, (stage){residual_or_product_stage, 1, FROM_INPUT, TO_RING});
    run_pass(team, &p, (stage){convert_stage, 0, FROM_RING, TO_OTHER_OUTPUT});
}

#endif
