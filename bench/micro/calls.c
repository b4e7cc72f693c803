// Calling each kernel on a workbench's operands.
#include "bench/micro/calls.h"

#include "kernels/stencils/second_order.h"

#include <omp.h>

static hb_fused_cycle cycle_with(hb_operator a, const kernel_arguments *given) {
    hb_fused_cycle cycle = *given->cycle;
    cycle.op = a;
    cycle.op.shift = given->cycle->op.shift;
    return cycle;
}

static hb_fused_cycle cycle_on(workbench *w, const kernel_arguments *given) {
    return cycle_with(operator_on(w, FINE, given->cycle->op.stencil), given);
}

static hb_fused_cycle halves_on(workbench *w, const kernel_arguments *given) {
    return cycle_with(smoothing_operator_on(w, given->cycle->op.stencil), given);
}

void call_apply(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = cycle_on(w, given);
    w->kernels->stencils[c.op.stencil]->apply(&w->team, &c.op, input(w, FINE, 0, 1),
                                              output(w, FINE));
}

void call_residual(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = cycle_on(w, given);
    w->kernels->stencils[c.op.stencil]->residual(&w->team, &c.op, input(w, FINE, 1, 0),
                                                 input(w, FINE, 0, 1), output(w, FINE));
}

void call_converted_residual(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = cycle_on(w, given);
    hb_field b = *input(w, FINE, 1, 0);
    const hb_box block = hb_local_block(b.layout);
    const hb_box few_rows = hb_box_slice(hb_box_slice(block, HB_Y, block.end.y / 3, block.end.y),
                                         HB_Z, block.end.z / 3, block.end.z / 2);
    b.support = given->sparse ? &few_rows : NULL;
    w->kernels->stencils[c.op.stencil]->converted_residual(
        &w->team, &c.op, 0.5, &b, input(w, FINE, 0, 1), output_in_other_precision(w));
}

void call_jacobi(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = cycle_on(w, given);
    w->kernels->stencils[c.op.stencil]->jacobi(&w->team, &c.op, c.smoother.weight[0],
                                               input(w, FINE, 1, 0), input(w, FINE, 0, 1),
                                               output(w, FINE));
}

void call_first_jacobi(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = cycle_on(w, given);
    w->kernels->stencils[c.op.stencil]->jacobi(&w->team, &c.op, c.smoother.weight[0],
                                               input(w, FINE, 1, 0), NULL, output(w, FINE));
}

void call_descend(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = halves_on(w, given);
    w->kernels->stencils[c.op.stencil]->descend(
        &w->team, &c, input(w, FINE, 0, hb_descend_halo(&c)), output(w, COARSE));
}

void call_ascend(workbench *w, const kernel_arguments *given) {
    const hb_fused_cycle c = halves_on(w, given);
    w->result_halo = c.extend;
    w->kernels->stencils[c.op.stencil]->ascend(&w->team, &c, input(w, FINE, 0, hb_ascend_halo(&c)),
                                               input(w, COARSE, 0, HB_CORRECTION_HALO),
                                               output(w, FINE));
}

void call_restriction(workbench *w, const kernel_arguments *given) {
    const hb_transfer z = given->transfer;
    w->kernels->restriction(&w->team, z, input(w, FINE, 0, z.order), output(w, COARSE));
}

void call_prolongation(workbench *w, const kernel_arguments *given) {
    w->kernels->prolongation(&w->team, given->transfer, input(w, COARSE, 0, 1), output(w, FINE));
}

void call_advance(workbench *w, const kernel_arguments *given) {
    (void)given;
    hb_time_steps steps = {.b = input(w, FINE, 1, HB_PASS_STEPS - 1)};
    for (int i = 0; i < HB_STEP_FACTORS; i++)
        steps.factors[i] = step_factor(w, i);
    for (int i = 0; i < HB_PASS_STEPS; i++)
        steps.drive[i] = hb_complex(0.1 * (i + 1), -0.3);
    w->kernels->advance(&w->team, &steps, input(w, FINE, 0, HB_PASS_STEPS), output(w, FINE));
}

static hb_operator second_order_on(workbench *w, which_grid grid) {
    return operator_on(w, grid, hb_second_order_stencil(w->grids[grid].global));
}

// 1 / Q
static double loss_on(const workbench *w) {
    return w->lossy ? 0.1 : 0;
}

void call_galerkin(workbench *w, const kernel_arguments *given) {
    hb_coarse_operator e = {given->stencil, .fine = second_order_on(w, FINE),
                            .transfer = given->transfer};
    e.fine.shift += hb_complex(0, loss_on(w));
    w->kernels->coarse(&w->team, &e, input(w, COARSE, 0, e.stencil->radius), output(w, COARSE));
}

void call_rediscretised(workbench *w, const kernel_arguments *given) {
    hb_coarse_operator e = {given->stencil, .coarse = second_order_on(w, COARSE), .scale = 0.25,
                            .loss = loss_on(w)};
    e.coarse.shift += hb_complex(0, e.loss);
    w->kernels->coarse(&w->team, &e, input(w, COARSE, 0, e.stencil->radius), output(w, COARSE));
}

void call_separable(workbench *w, const kernel_arguments *given) {
    const int halvings = given->stencil->radius == 2 ? 1 : 2;
    hb_coarse_operator e = {given->stencil, .coarse = second_order_on(w, COARSE), .scale = 0.25,
                            .separable = separable_on(w, halvings, given->transfer.order)};
    e.coarse.shift += hb_complex(0, loss_on(w));
    w->kernels->coarse(&w->team, &e, input(w, COARSE, 0, e.stencil->radius), output(w, COARSE));
}

void call_norm(workbench *w, const kernel_arguments *given) {
    (void)given;
    const hb_field *const x = input(w, FINE, 0, 0);
    w->kernels->dots(&w->team, 1, &x, 1, &x, w->sums);
}

void call_dot(workbench *w, const kernel_arguments *given) {
    (void)given;
    const hb_field *const x[] = {input(w, FINE, 0, 0), input(w, FINE, 1, 0)};
    w->kernels->dots(&w->team, 1, x, 1, x + 1, w->sums);
}

// Some fields against the last two of them.
void call_dots(workbench *w, const kernel_arguments *given) {
    const hb_field *x[BASIS_FIELDS];
    for (int i = 0; i < given->terms; i++)
        x[i] = input(w, FINE, i, 0);
    w->kernels->dots(&w->team, given->terms, x, 2, x + given->terms - 2, w->sums);
}

// Small enough for repeated updates to stay bounded.
static double complex coefficient(int term) {
    return hb_complex(0.5, 0.03 * (term + 1));
}

void call_scale(workbench *w, const kernel_arguments *given) {
    (void)given;
    const hb_field *const x = input(w, FINE, 0, 0);
    const hb_combination scaled = {output(w, FINE), 1, (double complex[]){coefficient(0)}, &x};
    w->kernels->combine(&w->team, 1, &scaled, NULL);
}

// The output is the first of the terms.
static void update(workbench *w, int terms, double *square) {
    const hb_field *x[BASIS_FIELDS];
    double complex c[BASIS_FIELDS];
    for (int i = 0; i < terms; i++) {
        x[i] = i == 0 ? output(w, FINE) : input(w, FINE, i, 0);
        c[i] = coefficient(i);
    }
    w->kernels->combine(&w->team, 1, &(hb_combination){output(w, FINE), terms, c, x}, square);
}

void call_update(workbench *w, const kernel_arguments *given) {
    update(w, given->terms, NULL);
}

void call_update_norm(workbench *w, const kernel_arguments *given) {
    double square = 0;
    update(w, given->terms, &square);
    w->sums[0] = square;
}

// Two updates, of which the second reads the first, as in a step of Bi-CGSTAB.
void call_two_updates(workbench *w, const kernel_arguments *given) {
    (void)given;
    const hb_field *const first[] = {updated_input(w, 0), input(w, FINE, 1, 0)};
    const hb_field *const second[] = {output(w, FINE), first[0], first[1]};
    const double complex c[] = {coefficient(0), coefficient(1), coefficient(2)};
    const hb_combination sums[] = {{first[0], 2, c, first}, {second[0], 3, c, second}};
    w->kernels->combine(&w->team, 2, sums, NULL);
}

void call_convert(workbench *w, const kernel_arguments *given) {
    (void)given;
    w->kernels->convert(&w->team, 0.5, input_in_other_precision(w), false, output(w, FINE));
}

void call_convert_add(workbench *w, const kernel_arguments *given) {
    (void)given;
    w->kernels->convert(&w->team, 0.5, input_in_other_precision(w), true, output(w, FINE));
}

// The solver gives each thread whole matrices; here each takes its share of the columns.
static void multiply(workbench *w,
                     void (*product)(const hb_dense *, const hb_dense *, const hb_dense *),
                     bool transposed) {
    prepare_dense(w);
#pragma omp parallel num_threads(w->team.threads)
    {
        dense_operands d = dense_share(w, omp_get_thread_num(), omp_get_num_threads());
        d.x.rows = transposed ? d.matrix.rows : d.matrix.columns;
        d.y.rows = transposed ? d.matrix.columns : d.matrix.rows;
        product(&d.matrix, &d.x, &d.y);
    }
}

void call_dense(workbench *w, const kernel_arguments *given) {
    (void)given;
    multiply(w, w->kernels->dense->apply, false);
    w->vector_values = w->matrix.rows;
}

void call_dense_transposed(workbench *w, const kernel_arguments *given) {
    (void)given;
    multiply(w, w->kernels->dense->apply_transposed, true);
    w->vector_values = w->matrix.columns;
}
