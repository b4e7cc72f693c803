// The twins of a scheme's kernels: one simple loop for each step, a node at a time. The including
// file has defined the scheme's `diagonal_at` and `product_at`.
#ifndef HB_KERNELS_PLAIN_STENCIL_KERNELS_H
#define HB_KERNELS_PLAIN_STENCIL_KERNELS_H

#include "kernels/plain/transfer.h"

static inline number jacobi_at(const hb_operator *a, real weight, const hb_field *b,
                               const hb_field *u, hb_index node) {
    const number d = diagonal_at(a, node);
    const real re = (real)creal(d);
    const real im = (real)cimag(d);
    const number step = make(re, -im) * (weight / (re * re + im * im));
    return u ? get(u, node) + step * (get(b, node) - product_at(a, u, node)) : step * get(b, node);
}

// y = A u, or b - A u, on the block and `margin` nodes around it
static void product_on(const hb_team *team, int margin, const hb_operator *a, const hb_field *b,
                       const hb_field *u, const hb_field *y) {
    const hb_box box = hb_with_margin(y->layout, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(y, node, b ? get(b, node) - product_at(a, u, node) : product_at(a, u, node));
}

static void jacobi_on(const hb_team *team, int margin, const hb_operator *a, double weight,
                      const hb_field *b, const hb_field *u, const hb_field *y) {
    const hb_box box = hb_with_margin(y->layout, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(y, node, jacobi_at(a, (real)weight, b, u, node));
}

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    product_on(team, 0, a, NULL, x, y);
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    product_on(team, 0, a, b, x, r);
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, const hb_field *u, const hb_field *r) {
    const hb_box support = hb_support(b);
    const hb_box box = hb_local_block(r->layout);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++) {
            const number given = hb_box_holds(support, node) ? get(b, node) : 0;
            hb_set(r, node,
                   hb_is_fixed(r->layout, node) ? 0 : scale * (given - product_at(a, u, node)));
        }
}

// Smooths b from zero, out to `margin`. Returns which of the two fields holds the result.
static int presmooth(const hb_team *team, int margin, const hb_fused_cycle *cycle,
                     const hb_field *b, const hb_field work[TEMPORARIES]) {
    const hb_smoother *const smoother = &cycle->smoother;
    for (int step = 0; step < smoother->steps; step++)
        jacobi_on(team, margin + smoother->steps - 1 - step, &cycle->op, smoother->weight[step], b,
                  step ? &work[(step - 1) % 2] : NULL, &work[step % 2]);
    return (smoother->steps - 1) % 2;
}

static void descend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                    const hb_field *coarse) {
    const hb_field work[] = {temporary(team, b->layout, 0), temporary(team, b->layout, 1)};
    const int at = presmooth(team, 2, cycle, b, work);
    product_on(team, 1, &cycle->op, b, &work[at], &work[1 - at]);
    restriction(team, (hb_transfer){1, cycle->mirror}, &work[1 - at], coarse);
}

static void ascend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    const hb_field work[] = {temporary(team, b->layout, 0), temporary(team, b->layout, 1)};
    const int margin = cycle->smoother.steps + cycle->extend;
    int at = presmooth(team, margin, cycle, b, work);
    prolong_on(team, margin, (hb_transfer){1, cycle->mirror}, coarse, true, &work[at]);
    for (int step = cycle->smoother.steps - 1; step >= 0; step--, at = 1 - at)
        jacobi_on(team, step + cycle->extend, &cycle->op, cycle->smoother.weight[step], b,
                  &work[at], step ? &work[1 - at] : x);
}

#endif
