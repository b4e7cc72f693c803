// Seeded operands for running one kernel on one block.
#include "bench/micro/workbench.h"

#include "bench/text/strings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RESULT = MOST_OPERANDS - 1 };

// The same kind of memory as the solver's, and staggered like its fields.
static void *take_memory(workbench *w, size_t bytes) {
    const size_t shift = (size_t)w->allocations * HB_STAGGER % HB_PAGE;
    char *const memory = w->memory[w->allocations++] = hb_zeros_create(bytes + shift);
    if (!memory)
        out_of_memory();
    return memory + shift;
}

void workbench_open(workbench *w, const hb_kernels *kernels, hb_precision precision, hb_layout fine,
                    hb_team team) {
    *w = (workbench){kernels, precision, {fine, hb_layout_coarsen(&fine)}, team};
    w->team.scratch_bytes = kernels->scratch_bytes(&team, &fine);
    w->team.scratch = take_memory(w, w->team.scratch_bytes);
}

void workbench_close(workbench *w) {
    while (w->allocations > 0)
        hb_zeros_free(w->memory[--w->allocations]);
}

static hb_field create_noise(workbench *w, which_grid grid, hb_precision precision, int seed,
                             int halo) {
    const hb_layout *const g = &w->grids[grid];
    const int64_t lines = (int64_t)(hb_plane_bytes(g, precision) / 64);
    char *const memory = take_memory(w, (size_t)lines * 2 * 64);
    const hb_field field = hb_field_on(g, precision, 2, memory);
#pragma omp parallel num_threads(w->team.threads)
    {
#pragma omp for
        for (int64_t line = 0; line < lines; line++) { // all bits set is a NaN
            memset(memory + 64 * line, 0xff, 64);
            memset(memory + 64 * (lines + line), 0xff, 64);
        }
#pragma omp for
        for (int64_t z = -halo; z < g->nz + halo; z++)
            for (int64_t x = -halo; x < g->nx + halo; x++)
                if (hb_depth(g, x, z) >= 0)
                    hb_set(&field, x, z,
                           hb_is_fixed(g, x, z) ? 0 : hb_noise(g, (uint64_t)seed, x, z));
    }
    return field;
}

const hb_field *input(workbench *w, which_grid grid, int index, int halo) {
    hb_field *const field = &w->fields[grid][index];
    if (!field->re)
        *field = create_noise(w, grid, w->precision, 2 + 2 * index + (int)grid, halo);
    return field;
}

const hb_field *input_in_other_precision(workbench *w) {
    if (!w->other_precision.re)
        w->other_precision =
            create_noise(w, FINE, w->precision == HB_SINGLE ? HB_DOUBLE : HB_SINGLE, 1, 0);
    return &w->other_precision;
}

const hb_field *output(workbench *w, which_grid grid) {
    return w->result = input(w, grid, RESULT, 0);
}

static const hb_field *wavenumbers(workbench *w, which_grid grid) {
    const hb_layout *const g = &w->grids[grid];
    hb_field *const kh = &w->kh[grid];
    if (kh->re)
        return kh;
    *kh = hb_field_on(g, w->precision, 1, take_memory(w, hb_plane_bytes(g, w->precision)));
#pragma omp parallel for num_threads(w->team.threads)
    for (int64_t z = -HB_HALO; z < g->nz + HB_HALO; z++)
        for (int64_t x = -HB_HALO; x < g->nx + HB_HALO; x++)
            if (hb_depth(g, x, z) >= 0)
                hb_set(kh, x, z,
                       (grid == FINE ? 1 : 2) * (0.45 + 0.15 * creal(hb_noise(g, 0, x, z))));
    return kh;
}

hb_operator operator_on(workbench *w, which_grid grid, hb_stencil stencil) {
    return (hb_operator){stencil, wavenumbers(w, grid), .shift = 1};
}

static size_t array_length(const workbench *w) {
    return (size_t)hb_round_up(hb_max(w->matrix.rows, w->matrix.columns) + HB_DENSE_SLACK, 8);
}

void prepare_dense(workbench *w) {
    const hb_layout *const g = &w->grids[FINE];
    if (w->arrays)
        return;
    const size_t values = (size_t)(2 * g->nx * g->nz) + HB_DENSE_SLACK;
    w->matrix = (hb_dense){g->nx, g->nz, take_memory(w, values * hb_real_bytes(w->precision))};
    const hb_field flat = {&(hb_layout){.stride = 2 * g->nx}, w->precision, w->matrix.values, NULL};
#pragma omp parallel for num_threads(w->team.threads)
    for (int64_t column = 0; column < g->nz; column++)
        for (int64_t i = 0; i < 2 * g->nx; i++)
            hb_set(&flat, i, column, hb_noise(g, 1, i, column));
    const size_t count = 4 * array_length(w) * (size_t)w->team.threads;
    w->arrays = take_memory(w, count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        w->arrays[i] = creal(hb_noise(g, 2, (int64_t)i, 0));
}

dense_operands dense_share(const workbench *w, int thread, int threads) {
    const int64_t first = w->matrix.columns * thread / threads;
    const size_t skipped = (size_t)(2 * w->matrix.rows * first) * hb_real_bytes(w->precision);
    const size_t n = array_length(w);
    double *const arrays = w->arrays + 4 * n * (size_t)thread;
    return (dense_operands){{w->matrix.rows, w->matrix.columns * (thread + 1) / threads - first,
                             (char *)w->matrix.values + skipped},
                            {arrays, arrays + n},
                            {arrays + 2 * n, arrays + 3 * n}};
}

typedef struct {
    double difference, size; // both squared
} comparison;

static void compare(comparison *c, double complex a, double complex b) {
    const double difference = creal((a - b) * conj(a - b));
    c->difference = isnan(difference) ? INFINITY : fmax(c->difference, difference);
    c->size = fmax(c->size, creal(b * conj(b)));
}

static double relative(comparison c, double least_size) {
    return isinf(c.difference) ? INFINITY : sqrt(c.difference / fmax(c.size, least_size));
}

double workbench_difference(const workbench *a, const workbench *b) {
    comparison nodes = {0};
    for (int64_t z = -a->result_halo; a->result && z < a->result->layout->nz + a->result_halo; z++)
        for (int64_t x = -a->result_halo; x < a->result->layout->nx + a->result_halo; x++)
            if (hb_depth(a->result->layout, x, z) >= 0)
                compare(&nodes, hb_get(a->result, x, z), hb_get(b->result, x, z));
    for (int thread = 0; a->arrays && thread < a->team.threads; thread++) {
        const hb_array ours = dense_share(a, thread, a->team.threads).y;
        const hb_array theirs = dense_share(b, thread, a->team.threads).y;
        for (size_t i = 0; i < a->array_values; i++)
            compare(&nodes, hb_complex(ours.re[i], ours.im[i]),
                    hb_complex(theirs.re[i], theirs.im[i]));
    }
    comparison sums = {0};
    for (int i = 0; i < 2 * BASIS_FIELDS; i++)
        compare(&sums, a->sums[i], b->sums[i]);
    // A sum of n terms of noise is typically sqrt(n) in size, however small it happens to be.
    return fmax(relative(nodes, 1),
                relative(sums, (double)(a->grids[FINE].nx * a->grids[FINE].nz + 1)));
}

double workbench_tolerance(hb_precision precision) {
    return precision == HB_SINGLE ? 2e-5 : 1e-11;
}
