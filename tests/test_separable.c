// The separable coarse operators, against Z' A Z formed with matrices. Z mirrors at the sides, and
// Z' is its adjoint under the trapezoidal rule.
#include "tests/harness.h"

#include "bench/micro/workbench.h"
#include "bench/text/names.h"

#include <math.h>
#include <stdlib.h>

enum { COARSE_NX = 10, COARSE_NZ = 8, COARSE_NODES = COARSE_NX * COARSE_NZ };

static const double COARSE_KH = 1.3;

// A grid whose nodes are numbered row by row.
typedef struct {
    int nx, nz;
    hb_sides fixed;
} grid;

// One row for each node of a grid, and one column for each node of the coarsest.
typedef double complex matrix_row[COARSE_NODES];

static bool is_unknown(grid g, int x, int z) {
    return x >= (g.fixed & hb_side(HB_X, 0) ? 1 : 0) && z >= (g.fixed & hb_side(HB_Z, 0) ? 1 : 0) &&
           x < g.nx - (g.fixed & hb_side(HB_X, 1) ? 1 : 0) &&
           z < g.nz - (g.fixed & hb_side(HB_Z, 1) ? 1 : 0);
}

static int mirrored(int node, int nodes) {
    return node < nodes ? abs(node) : 2 * (nodes - 1) - node;
}

static double trapezoidal_weight(int nx, int nz, int node) {
    return (node % nx % (nx - 1) == 0 ? 0.5 : 1) * (node / nx % (nz - 1) == 0 ? 0.5 : 1);
}

static void add_row(matrix_row sum, double complex factor, const matrix_row row) {
    for (int column = 0; column < COARSE_NODES; column++)
        sum[column] += factor * row[column];
}

// Replaces a matrix by its product with the quadratic Z, and its grid by the finer one.
static matrix_row *interpolated(matrix_row *coarse, grid *g) {
    static const double taps[5] = {0.125, 0.5, 0.75, 0.5, 0.125};
    const grid finer = {2 * g->nx - 1, 2 * g->nz - 1, g->fixed};
    matrix_row *const fine = calloc((size_t)finer.nx * (size_t)finer.nz, sizeof *fine);
    assert_non_null(fine);
    for (int node = 0; node < finer.nx * finer.nz; node++)
        for (int tap = 0; tap < 25; tap++) {
            const int x = node % finer.nx + tap % 5 - 2;
            const int z = node / finer.nx + tap / 5 - 2;
            if (x % 2 == 0 && z % 2 == 0 && is_unknown(finer, node % finer.nx, node / finer.nx))
                add_row(fine[node], taps[tap % 5] * taps[tap / 5],
                        coarse[mirrored(z / 2, g->nz) * g->nx + mirrored(x / 2, g->nx)]);
        }
    free(coarse);
    *g = finer;
    return fine;
}

// Adds a row of A Z. Beyond an open side, the ghost node is u(mirror image) + 2 i kh u.
static void add_row_of_product(matrix_row sum, matrix_row *z_rows, grid g, int node, double kh,
                               double complex shift) {
    static const int steps[4][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    add_row(sum, 4 - shift * kh * kh, z_rows[node]);
    for (int i = 0; i < 4; i++) {
        const int x = node % g.nx + steps[i][0];
        const int z = node / g.nx + steps[i][1];
        const int step = steps[i][1] * g.nx + steps[i][0];
        const bool is_ghost = x < 0 || z < 0 || x == g.nx || z == g.nz;
        add_row(sum, -1, z_rows[is_ghost ? node - step : node + step]);
        if (is_ghost)
            add_row(sum, hb_complex(0, -2 * kh), z_rows[node]);
    }
}

static void form_product(matrix_row product[COARSE_NODES], hb_sides fixed, int halvings,
                         double complex shift) {
    grid g = {COARSE_NX, COARSE_NZ, fixed};
    matrix_row *z_rows = calloc(COARSE_NODES, sizeof *z_rows);
    assert_non_null(z_rows);
    for (int node = 0; node < COARSE_NODES; node++)
        z_rows[node][node] = is_unknown(g, node % g.nx, node / g.nx);
    for (int i = 0; i < halvings; i++)
        z_rows = interpolated(z_rows, &g);
    for (int node = 0; node < g.nx * g.nz; node++) {
        matrix_row a_z = {0};
        add_row_of_product(a_z, z_rows, g, node, ldexp(COARSE_KH, -halvings), shift);
        for (int row = 0; row < COARSE_NODES; row++) {
            const double complex adjoint = z_rows[node][row] *
                                           trapezoidal_weight(g.nx, g.nz, node) /
                                           trapezoidal_weight(COARSE_NX, COARSE_NZ, row);
            if (adjoint != 0)
                add_row(product[row], adjoint, a_z);
        }
    }
    free(z_rows);
}

static hb_index node_at(int number) {
    return hb_xz(number % COARSE_NX, number / COARSE_NX);
}

static void compare_columns(hb_sides fixed, int halvings) {
    const double complex shift = hb_complex(1, 0.5);
    matrix_row product[COARSE_NODES] = {{0}};
    form_product(product, fixed, halvings, shift);

    const hb_index fine = hb_size_2d(2 * COARSE_NX - 1, 2 * COARSE_NZ - 1);
    workbench w;
    workbench_open(&w, hb_backend_find(NULL)->kernels[HB_DOUBLE], HB_DOUBLE,
                   hb_layout_make(hb_rectangle(0, fine.x, 0, fine.z), fine, fixed),
                   (hb_team){.threads = 1, .tile_width = HB_DEFAULT_TILE});
    const hb_coarse_stencil *const first = find_named(NAMES(hb_coarse_stencils), "sep-glk");
    hb_coarse_operator e = {halvings == 1 ? first : hb_deeper_stencil(first, 2),
                            .coarse = operator_on(&w, COARSE, HB_FIVE_POINT),
                            .separable = separable_on(&w, halvings, 2)};
    e.coarse.shift = shift;
    const hb_field *const unit = input(&w, COARSE, 0, 0);
    for (int column = 0; column < COARSE_NODES; column++) {
        const grid g = {COARSE_NX, COARSE_NZ, fixed};
        if (!is_unknown(g, column % COARSE_NX, column / COARSE_NX))
            continue;
        for (int row = 0; row < COARSE_NODES; row++) {
            hb_set(unit, node_at(row), row == column);
            hb_set(e.coarse.kh, node_at(row), COARSE_KH);
        }
        w.kernels->coarse(&w.team, &e, unit, output(&w, COARSE));
        // An entry of size 1 is a sum of up to 3,700 terms, and the two differ by under 1e-14.
        for (int row = 0; row < COARSE_NODES; row++)
            assert_at_most(cabs(hb_get(w.result, node_at(row)) - product[row][column]), 1e-12,
                           "an entry of Z' A Z");
    }
    workbench_close(&w);
}

TEST(on_every_level_the_operator_is_the_galerkin_product_for_constant_k) {
    const hb_sides fixed[] = {0, hb_side(HB_Z, 0), hb_side(HB_X, 1), HB_ALL_SIDES};
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        for (int halvings = 1; halvings <= 4; halvings++)
            compare_columns(fixed[i], halvings);
}

// The entries of arXiv:2412.04980, from the centre outwards. Its masses sum to 2 and to 4.
TEST(the_interior_stencils_are_the_published_ones) {
    static const double mass[2][4] = {{70, 28, 1, 0}, {8092, 3823, 322, 1}};
    static const double stiffness[2][4] = {{28, -8, -6, 0}, {364, -77, -102, -3}};
    static const double mass_divisor[2] = {2 * 64, 4 * 4096};
    static const double stiffness_divisor[2] = {2 * 16, 4 * 128};
    const hb_layout g = hb_layout_make(hb_rectangle(0, 9, 0, 9), hb_size_2d(9, 9), 0);
    for (int i = 0; i < 2; i++) {
        const hb_axis_row row = hb_galerkin_matrices(&g, i + 1, 2).axes[HB_X].interior;
        // Sums of so few binary fractions are exact.
        for (int d = -HB_SEPARABLE_RADIUS; d <= HB_SEPARABLE_RADIUS; d++) {
            assert_true(row.mass[HB_SEPARABLE_RADIUS + d] == mass[i][abs(d)] / mass_divisor[i]);
            assert_true(row.stiffness[HB_SEPARABLE_RADIUS + d] ==
                        stiffness[i][abs(d)] / stiffness_divisor[i]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_every_level_the_operator_is_the_galerkin_product_for_constant_k),
        cmocka_unit_test(the_interior_stencils_are_the_published_ones),
    };
    return run_group("separable", tests, NULL, NULL);
}
