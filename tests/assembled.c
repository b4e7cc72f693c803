// The 5-point system as an assembled band matrix.
#include "tests/assembled.h"

#include <math.h>

void zgbsv_(const int *n, const int *kl, const int *ku, const int *nrhs, double complex *ab,
            const int *ldab, int *ipiv, double complex *b, const int *ldb, int *info);

// In LAPACK's band storage, with room for the fill.
static double complex *entry(const whole_problem *p, double complex *band, int64_t row,
                             int64_t column) {
    return &band[column * (3 * p->nx + 1) + 2 * p->nx + row - column];
}

static bool is_fixed(const whole_problem *p, int64_t row) {
    if (p->boundary != HB_DIRICHLET)
        return p->free_surface && row < p->nx;
    return row % p->nx % (p->nx - 1) == 0 || row / p->nx % (p->nz - 1) == 0;
}

// A fixed node's row is u / h^2 = g / h^2, which has the units of the others.
static double complex *right_hand_side(const whole_problem *p) {
    double complex *const b = allocate((size_t)(p->nx * p->nz), sizeof *b);
    for (int64_t row = 0; row < p->nx * p->nz; row++)
        b[row] = is_fixed(p, row) ? p->b[row] / (p->spacing * p->spacing) : p->b[row];
    for (int64_t row = 0; p->free_surface && row < p->nx; row++)
        b[row] = 0;
    return b;
}

static double complex *assemble(const whole_problem *p) {
    static const int steps[4][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    const double h = p->spacing;
    double complex *const band = allocate((size_t)((3 * p->nx + 1) * p->nx * p->nz), sizeof *band);
    for (int64_t row = 0; row < p->nx * p->nz; row++) {
        const int64_t x = row % p->nx;
        const int64_t z = row / p->nx;
        if (is_fixed(p, row)) {
            *entry(p, band, row, row) = 1 / (h * h);
            continue;
        }
        *entry(p, band, row, row) =
            4 / (h * h) - p->k[row] * p->k[row] * (p->quality ? 1 + I / p->quality : 1);
        for (int i = 0; i < 4; i++) {
            const int64_t to_x = x + steps[i][0];
            const int64_t to_z = z + steps[i][1];
            const int64_t offset = steps[i][0] + steps[i][1] * p->nx;
            const bool ghost = to_x < 0 || to_x == p->nx || to_z < 0 || to_z == p->nz;
            *entry(p, band, row, ghost ? row - offset : row + offset) -= 1 / (h * h);
            if (ghost) // u_ghost = u_opposite + 2i k h u
                *entry(p, band, row, row) -= 2 * I * p->k[row] / h;
        }
    }
    return band;
}

double complex *assembled_solution(const whole_problem *p) {
    const int n = (int)(p->nx * p->nz);
    const int width = (int)p->nx;
    double complex *const u = right_hand_side(p);
    int info = 0;
    zgbsv_(&n, &width, &width, &(int){1}, assemble(p), &(int){3 * width + 1},
           allocate((size_t)n, sizeof(int)), u, &n, &info);
    assert_int_equal(info, 0);
    return u;
}

double assembled_residual(const whole_problem *p, const double complex *u) {
    const int64_t n = p->nx * p->nz;
    double complex *const band = assemble(p);
    double complex *const product = allocate((size_t)n, sizeof *product);
    for (int64_t column = 0; column < n; column++)
        for (int64_t row = column > p->nx ? column - p->nx : 0; row <= column + p->nx && row < n;
             row++)
            product[row] += *entry(p, band, row, column) * u[column];
    return field_difference(p, product, right_hand_side(p));
}
