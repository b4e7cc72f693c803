// The table of kernels as the solver calls them. docs/performance.md derives the counts.
#include "bench/micro/catalogue.h"

#include "bench/text/strings.h"

#include <omp.h>

static hb_level level_of(workbench *w, const kernel_entry *k) {
    hb_level level = k->level;
    level.op.kh = wavenumbers(w, FINE);
    return level;
}

static void run_apply(workbench *w, const kernel_entry *k) {
    const hb_level l = level_of(w, k);
    w->kernels->apply(&w->team, &l.op, input(w, FINE, 0, 1), output(w, FINE));
}

static void run_residual(workbench *w, const kernel_entry *k) {
    const hb_level l = level_of(w, k);
    w->kernels->residual(&w->team, &l.op, input(w, FINE, 1, 0), input(w, FINE, 0, 1),
                         output(w, FINE));
}

static void run_jacobi(workbench *w, const kernel_entry *k) {
    const hb_level l = level_of(w, k);
    w->kernels->jacobi(&w->team, &l.op, l.weight[0], input(w, FINE, 1, 0),
                       k->fields == 2 ? input(w, FINE, 0, 1) : NULL, output(w, FINE));
}

static void run_restriction(workbench *w, const kernel_entry *k) {
    const hb_transfer z = k->level.transfer;
    w->kernels->restriction(&w->team, z, input(w, FINE, 0, z.order), output(w, COARSE));
}

static void run_prolongation(workbench *w, const kernel_entry *k) {
    w->kernels->prolongation(&w->team, k->level.transfer, input(w, COARSE, 0, 1), output(w, FINE));
}

static void run_descend(workbench *w, const kernel_entry *k) {
    const hb_level l = level_of(w, k);
    w->kernels->descend(&w->team, &l, input(w, FINE, 0, l.sweeps + l.transfer.order),
                        output(w, COARSE));
}

static void run_ascend(workbench *w, const kernel_entry *k) {
    const hb_level l = level_of(w, k);
    w->result_halo = l.extend;
    w->kernels->ascend(&w->team, &l, input(w, FINE, 0, 2 * l.sweeps - 1 + l.extend),
                       input(w, COARSE, 0, 2), output(w, FINE));
}

static void run_coarse(workbench *w, const kernel_entry *k) {
    const bool galerkin = !k->scheme->laplacian;
    const hb_coarse_operator e = {k->scheme, galerkin ? wavenumbers(w, FINE) : NULL,
                                  galerkin ? NULL : wavenumbers(w, COARSE), k->level.transfer,
                                  0.25};
    w->kernels->coarse(&w->team, &e, input(w, COARSE, 0, k->scheme->radius), output(w, COARSE));
}

static void run_norm(workbench *w, const kernel_entry *k) {
    (void)k;
    const hb_field *const x = input(w, FINE, 0, 0);
    w->kernels->dots(&w->team, 1, &x, 1, &x, w->sums);
}

static void run_dot(workbench *w, const kernel_entry *k) {
    (void)k;
    const hb_field *const x[] = {input(w, FINE, 0, 0), input(w, FINE, 1, 0)};
    w->kernels->dots(&w->team, 1, x, 1, x + 1, w->sums);
}

// Some fields against the last two of them.
static void run_dots(workbench *w, const kernel_entry *k) {
    const hb_field *x[BASIS_FIELDS];
    for (int i = 0; i < k->fields; i++)
        x[i] = input(w, FINE, i, 0);
    w->kernels->dots(&w->team, k->fields, x, 2, x + k->fields - 2, w->sums);
}

// The coefficients are small enough for repeated updates to stay bounded.
static void run_combine(workbench *w, const kernel_entry *k) {
    const hb_field *x[BASIS_FIELDS];
    double complex c[BASIS_FIELDS];
    for (int i = 0; i < k->fields; i++) {
        x[i] = i == 0 && k->updated > 0 ? output(w, FINE) : input(w, FINE, i, 0);
        c[i] = hb_complex(0.5, 0.03 * (i + 1));
    }
    double square = 0;
    w->kernels->combine(&w->team, k->fields, c, x, output(w, FINE),
                        k->fields == BASIS_FIELDS ? &square : NULL);
    w->sums[0] = square;
}

static void run_convert(workbench *w, const kernel_entry *k) {
    w->kernels->convert(&w->team, 0.5, input_in_other_precision(w), k->updated > 0,
                        output(w, FINE));
}

// The solver gives each thread whole blocks; here each takes its share of the columns.
static void run_dense(workbench *w, const kernel_entry *k) {
    const bool transposed = k->fields == 1;
    prepare_dense(w);
    w->array_values = (size_t)(transposed ? w->matrix.columns : w->matrix.rows);
#pragma omp parallel num_threads(w->team.threads)
    {
        const dense_operands d = dense_share(w, omp_get_thread_num(), omp_get_num_threads());
        (transposed ? w->kernels->dense_transposed : w->kernels->dense)(&d.matrix, d.x, d.y);
    }
}

#define HELMHOLTZ                                                                                  \
    {                                                                                              \
        .op = {.shift = 1 }                                                                        \
    }
#define CSLP                                                                                       \
    {                                                                                              \
        {.shift = 1 + 0.5 * I}, {.order = 1}, 1, {                                                 \
            0.8                                                                                    \
        }                                                                                          \
    }
#define DMG                                                                                        \
    {                                                                                              \
        {.shift = 1}, {.order = 1, .mirror = true}, 2, {                                           \
            0.6, 1.2                                                                               \
        }                                                                                          \
    }
#define TRANSFER(n)                                                                                \
    {                                                                                              \
        .transfer = {.order = (n) }                                                                \
    }

static const kernel_entry fixed_entries[] = {
    // name, how to run it, family, flops, read, written, updated
    {"helmholtz", run_apply, STENCIL, 12, 3, 2, .level = HELMHOLTZ},
    {"shifted", run_apply, STENCIL, 18, 3, 2, .level = CSLP},
    {"residual", run_residual, STENCIL, 14, 5, 2, .level = HELMHOLTZ},
    {"jacobi", run_jacobi, STENCIL, 28, 5, 2, .level = CSLP, .fields = 2},
    {"jacobi-first", run_jacobi, STENCIL, 16, 3, 2, .level = CSLP, .fields = 1},
    {"restrict-bilinear", run_restriction, STENCIL, 4.5, 2, 0.5, .level = TRANSFER(1)},
    {"restrict-quadratic", run_restriction, STENCIL, 10.5, 2, 0.5, .level = TRANSFER(2)},
    {"prolong-bilinear", run_prolongation, STENCIL, 3, 0.5, 2, .level = TRANSFER(1)},
    {"prolong-quadratic", run_prolongation, STENCIL, 9, 0.5, 2, .level = TRANSFER(2)},
    {"cslp-descend", run_descend, STENCIL, 30.5, 3, 0.5, .level = CSLP},
    {"cslp-ascend", run_ascend, STENCIL, 39, 3.5, 2, .level = CSLP},
    {"dmg-descend", run_descend, STENCIL, 36.5, 3, 0.5, .level = DMG},
    {"dmg-ascend", run_ascend, STENCIL, 52, 3.5, 2, .level = DMG},
    {"norm", run_norm, VECTOR, 4, 2},
    {"dot", run_dot, VECTOR, 8, 4},
    {"dots-4x2", run_dots, VECTOR, 64, 8, .fields = 4},
    {"dots-16x2", run_dots, VECTOR, 256, 32, .fields = BASIS_FIELDS},
    {"scale", run_combine, VECTOR, 6, 2, 2, .fields = 1},
    {"axpby", run_combine, VECTOR, 14, 2, 0, 2, .fields = 2},
    {"combine-3", run_combine, VECTOR, 22, 4, 0, 2, .fields = 3},
    {"combine-16", run_combine, VECTOR, 130, 30, 0, 2, .fields = BASIS_FIELDS},
    {"convert", run_convert, VECTOR, 2, 0, 2, .read_other = 2},
    {"convert-add", run_convert, VECTOR, 4, 0, 0, 2, .read_other = 2},
    {"dense", run_dense, DENSE, 8, 2},
    {"dense-transposed", run_dense, DENSE, 8, 2, .fields = 1},
};

static kernel_entry coarse_entry(const hb_coarse_stencil *scheme) {
    const double flops[] = {[HB_GALERKIN] = 126,
                            [HB_COMPOSED] = 1123,
                            [HB_CROSS] = 4 + 10 * scheme->radius,
                            [HB_COMPACT] = 29,
                            [HB_TENSOR] = 71};
    const double kh = scheme->laplacian ? 1 : 4; // the Galerkin schemes read the fine grid's
    return (kernel_entry){scheme->name, run_coarse, COARSE_OPERATOR,      flops[scheme->form],
                          2 + kh,       2,          .level = TRANSFER(2), .scheme = scheme};
}

const kernel_entry *kernel_catalogue(void) {
    size_t count = sizeof fixed_entries / sizeof *fixed_entries;
    size_t schemes = 0;
    while (hb_coarse_stencils[schemes].name)
        schemes++;
    kernel_entry *const all = allocate(count + schemes + 1, sizeof *all);
    for (size_t i = 0; i < count; i++)
        all[i] = fixed_entries[i];
    for (size_t i = 0; i < schemes; i++)
        all[count++] = coarse_entry(&hb_coarse_stencils[i]);
    return all;
}
