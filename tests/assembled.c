// The 5-point or 7-point system as an assembled matrix.
#include "tests/assembled.h"

#include <math.h>

void zgbsv_(const int *n, const int *kl, const int *ku, const int *nrhs, double complex *ab,
            const int *ldab, int *ipiv, double complex *b, const int *ldb, int *info);

// A column may come twice.
typedef struct {
    int count;
    int64_t columns[7];
    double complex values[7];
} matrix_row;

static bool is_fixed(const whole_problem *p, int64_t row) {
    if (p->boundary != HB_DIRICHLET)
        return p->free_surface && row < p->nx * p->ny;
    return row % p->nx % (p->nx - 1) == 0 || row / (p->nx * p->ny) % (p->nz - 1) == 0 ||
           (p->ny > 1 && row / p->nx % p->ny % (p->ny - 1) == 0);
}

// A fixed node's row is u / h^2 = g / h^2, which has the units of the others.
static double complex *right_hand_side(const whole_problem *p) {
    double complex *const b = allocate((size_t)hb_nodes(size_of(p)), sizeof *b);
    for (int64_t row = 0; row < hb_nodes(size_of(p)); row++)
        b[row] = is_fixed(p, row) ? p->b[row] / (p->spacing * p->spacing) : p->b[row];
    for (int64_t row = 0; p->free_surface && row < p->nx * p->ny; row++)
        b[row] = 0;
    return b;
}

static matrix_row row_of(const whole_problem *p, int64_t row) {
    const double h = p->spacing;
    if (is_fixed(p, row))
        return (matrix_row){1, {row}, {1 / (h * h)}};
    const int64_t sizes[] = {p->nx, p->ny, p->nz};
    const int64_t strides[] = {1, p->nx, p->nx * p->ny};
    matrix_row r = {1, {row}, {-p->k[row] * p->k[row] * (p->quality ? 1 + I / p->quality : 1)}};
    for (int axis = 0; axis < 3; axis++)
        for (int step = -1; step <= 1 && sizes[axis] > 1; step += 2) {
            const int64_t to = row / strides[axis] % sizes[axis] + step;
            const bool ghost = to < 0 || to == sizes[axis]; // u_ghost = u_opposite + 2i k h u
            r.values[0] += 1 / (h * h) - (ghost ? 2 * I * p->k[row] / h : 0);
            r.columns[r.count] = row + (ghost ? -step : step) * strides[axis];
            r.values[r.count++] = -1 / (h * h);
        }
    return r;
}

double complex *assembled_solution(const whole_problem *p) {
    const int n = (int)hb_nodes(size_of(p));
    const int width = (int)(p->nx * p->ny);
    const int pitch = 3 * width + 1; // LAPACK's band storage has room for the fill
    double complex *const band = allocate((size_t)pitch * (size_t)n, sizeof *band);
    for (int64_t row = 0; row < n; row++) {
        const matrix_row r = row_of(p, row);
        for (int i = 0; i < r.count; i++)
            band[r.columns[i] * (pitch - 1) + INT64_C(2) * width + row] += r.values[i];
    }
    double complex *const u = right_hand_side(p);
    int info = 0;
    zgbsv_(&n, &width, &width, &(int){1}, band, &pitch, allocate((size_t)n, sizeof(int)), u, &n,
           &info);
    assert_int_equal(info, 0);
    return u;
}

double assembled_residual(const whole_problem *p, const double complex *u) {
    double complex *const product = allocate((size_t)hb_nodes(size_of(p)), sizeof *product);
    for (int64_t row = 0; row < hb_nodes(size_of(p)); row++) {
        const matrix_row r = row_of(p, row);
        for (int i = 0; i < r.count; i++)
            product[row] += r.values[i] * u[r.columns[i]];
    }
    return field_difference(p, product, right_hand_side(p));
}
