// The plain back end: one simple loop per step, a node at a time. Tests and microbenchmarks hold
// the tuned kernels against it.
#include "kernels/plain/dense.h"
#include "kernels/plain/nodes.h"

static size_t scratch_bytes(const hb_team *team, const hb_layout *largest) {
    (void)team;
    return 4 * hb_plane_bytes(largest, PRECISION);
}

// One of the two whole fields that the scratch memory holds.
static hb_field temporary(const hb_team *team, const hb_layout *grid, size_t index) {
    return hb_field_on(grid, PRECISION, 2,
                       (char *)team->scratch + index * 2 * hb_plane_bytes(grid, PRECISION));
}

// y = A u, or b - A u
static void product_on(const hb_team *team, int margin, const hb_operator *a, const hb_field *b,
                       const hb_field *u, const hb_field *y) {
    const hb_box box = hb_widened(y->layout, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = box.z0; z < box.z1; z++)
        for (int64_t x = box.x0; x < box.x1; x++)
            put_result(y, x, z, b ? get(b, x, z) - product_at(a, u, x, z) : product_at(a, u, x, z));
}

static void jacobi_on(const hb_team *team, int margin, const hb_operator *a, double weight,
                      const hb_field *b, const hb_field *u, const hb_field *y) {
    const hb_box box = hb_widened(y->layout, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = box.z0; z < box.z1; z++)
        for (int64_t x = box.x0; x < box.x1; x++)
            put_result(y, x, z, jacobi_at(a, (real)weight, b, u, x, z));
}

static void prolong_on(const hb_team *team, int margin, hb_transfer t, const hb_field *coarse,
                       bool add, const hb_field *fine) {
    const hb_layout *const g = fine->layout;
    const hb_box box = hb_widened(g, margin);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = box.z0; z < box.z1; z++)
        for (int64_t x = box.x0; x < box.x1; x++)
            put_result(fine, x, z,
                       prolonged_at(t, coarse, g->x0 + x, g->z0 + z) + (add ? get(fine, x, z) : 0));
}

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    product_on(team, 0, a, NULL, x, y);
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    product_on(team, 0, a, b, x, r);
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, hb_rows b_rows, const hb_field *u,
                               const hb_field *r) {
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = 0; z < r->layout->nz; z++)
        for (int64_t x = 0; x < r->layout->nx; x++) {
            const number given = hb_rows_hold(b_rows, z) ? get(b, x, z) : 0;
            hb_set(r, x, z,
                   hb_is_fixed(r->layout, x, z) ? 0 : scale * (given - product_at(a, u, x, z)));
        }
}

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    jacobi_on(team, 0, a, weight, b, x, y);
}

static void restriction(const hb_team *team, hb_transfer t, const hb_field *fine,
                        const hb_field *coarse) {
    const hb_layout *const g = coarse->layout;
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++)
            put_result(coarse, x, z, restricted_at(t, fine, g->x0 + x, g->z0 + z));
}

static void prolongation(const hb_team *team, hb_transfer t, const hb_field *coarse,
                         const hb_field *fine) {
    prolong_on(team, 0, t, coarse, false, fine);
}

// Smooths b from zero, out to `margin`. Returns which of the two fields holds the result.
static int presmooth(const hb_team *team, int margin, const hb_level *level, const hb_field *b,
                     const hb_field work[2]) {
    for (int s = 0; s < level->sweeps; s++)
        jacobi_on(team, margin + level->sweeps - 1 - s, &level->op, level->weight[s], b,
                  s ? &work[(s - 1) % 2] : NULL, &work[s % 2]);
    return (level->sweeps - 1) % 2;
}

static void descend(const hb_team *team, const hb_level *level, const hb_field *b,
                    const hb_field *coarse) {
    const hb_field work[2] = {temporary(team, b->layout, 0), temporary(team, b->layout, 1)};
    const int at = presmooth(team, 2, level, b, work);
    product_on(team, 1, &level->op, b, &work[at], &work[1 - at]);
    restriction(team, hb_level_transfer(level), &work[1 - at], coarse);
}

static void ascend(const hb_team *team, const hb_level *level, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    const hb_field work[2] = {temporary(team, b->layout, 0), temporary(team, b->layout, 1)};
    int at = presmooth(team, level->sweeps + level->extend, level, b, work);
    prolong_on(team, level->sweeps + level->extend, hb_level_transfer(level), coarse, true,
               &work[at]);
    for (int s = level->sweeps - 1; s >= 0; s--, at = 1 - at)
        jacobi_on(team, s + level->extend, &level->op, level->weight[s], b, &work[at],
                  s ? &work[1 - at] : x);
}

static void coarse(const hb_team *team, const hb_coarse_operator *e, const hb_field *u,
                   const hb_field *y) {
    if (!hb_is_rediscretised(e->stencil)) {
        const hb_layout *const fine = e->fine.kh->layout;
        const hb_field work[2] = {temporary(team, fine, 0), temporary(team, fine, 1)};
        prolong_on(team, e->transfer.order + 1, e->transfer, u, false, &work[0]);
        product_on(team, e->transfer.order, &e->fine, NULL, &work[0], &work[1]);
        restriction(team, e->transfer, &work[1], y);
        return;
    }
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = 0; z < y->layout->nz; z++)
        for (int64_t x = 0; x < y->layout->nx; x++)
            put_result(y, x, z, rediscretised_at(e, u, x, z));
}

static double complex dot(const hb_team *team, const hb_field *u, const hb_field *v) {
    double complex sum = 0;
#pragma omp parallel num_threads(team->threads)
    {
        double complex part = 0;
#pragma omp for schedule(static) nowait
        for (int64_t z = 0; z < u->layout->nz; z++)
            for (int64_t x = 0; x < u->layout->nx; x++)
                part += conj(get(u, x, z)) * get(v, x, z);
        hb_add_in_thread_order(&sum, part);
    }
    return sum;
}

static void dots(const hb_team *team, int nx, const hb_field *const *x, int ny,
                 const hb_field *const *y, double complex *products) {
    for (int j = 0; j < ny; j++)
        for (int i = 0; i < nx; i++)
            products[j * nx + i] = dot(team, x[i], y[j]);
}

static void combine(const hb_team *team, int count, const hb_combination *sums, double *square) {
    for (const hb_combination *s = sums; s < sums + count; s++) {
#pragma omp parallel for num_threads(team->threads)
        for (int64_t z = 0; z < s->y->layout->nz; z++)
            for (int64_t x = 0; x < s->y->layout->nx; x++) {
                number sum = 0;
                for (int i = 0; i < s->n; i++)
                    sum += (number)s->c[i] * get(s->x[i], x, z);
                put(s->y, x, z, sum);
            }
    }
    if (square)
        *square = creal(dot(team, sums[count - 1].y, sums[count - 1].y));
}

static void convert(const hb_team *team, double scale, const hb_field *u, bool add,
                    const hb_field *y) {
#pragma omp parallel for num_threads(team->threads)
    for (int64_t z = 0; z < y->layout->nz; z++)
        for (int64_t x = 0; x < y->layout->nx; x++)
            put(y, x, z, (number)(scale * hb_get(u, x, z) + (add ? get(y, x, z) : 0)));
}

const hb_kernels TABLE = {scratch_bytes, apply,       residual,     converted_residual,
                          jacobi,        restriction, prolongation, descend,
                          ascend,        coarse,      dots,         combine,
                          convert,       &dense};
