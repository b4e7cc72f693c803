// The compact scheme's fields, against exact ones and against each other.
#include "tests/assembled.h"

#include "solver/scheme/dispersion.h"

#include <math.h>

// Hankel's function H0 of the first kind, by its asymptotic series, which beyond a wavelength is
// good to six digits.
static double complex hankel(double complex x) {
    double complex sum = 1;
    double complex term = 1;
    for (int n = 1; n <= 10; n++) {
        term *= -I * (2.0 * n - 1) * (2.0 * n - 1) / (8 * n * x);
        sum += term;
    }
    return csqrt(2 / (M_PI * x)) * cexp(I * (x - M_PI / 4)) * sum;
}

TEST(the_exact_field_is_the_c_librarys) {
    // The series' first term that is left out is 2e-7.
    assert_at_most(cabs(hankel(6.3) - (j0(6.3) + I * y0(6.3))), 1e-6, "H0");
}

TEST(the_fitted_symbol_vanishes_on_true_waves) {
    const hb_dispersion fit = hb_fit_dispersion(2);
    for (int ppw = 6; ppw < 1000; ppw *= 2)
        for (int degrees = 0; degrees <= 90; degrees += 9) {
            const double kh = 2 * M_PI / ppw;
            const double sx = pow(2 * sin(kh * cos(degrees * M_PI / 180) / 2), 2);
            const double sz = pow(2 * sin(kh * sin(degrees * M_PI / 180) / 2), 2);
            const double symbol = sx + sz - hb_curve_at(&fit.cross, kh) * sx * sz -
                                  hb_curve_at(&fit.mass, kh) * kh * kh;
            // The fit leaves 3.3e-6 at 6 points per wavelength, which rounding does not change.
            assert_at_most(fabs(symbol) / (kh * kh), 5e-6, "symbol");
        }
}

enum { PPW = 6, WAVELENGTHS = 40, NODES = PPW * WAVELENGTHS + 1 };

static whole_problem water(bool free_surface, double quality) {
    whole_problem p = rough_problem(NODES, NODES, 0, HB_SOMMERFELD);
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.k[i] = 2 * M_PI / PPW / p.spacing;
    p.free_surface = free_surface;
    p.quality = quality;
    return p;
}

// Beyond a wavelength from the source. A free surface adds its image, with the sign turned.
static double error_in(const whole_problem *p, hb_point source, const double complex *u) {
    const double complex k = p->k[0] * csqrt(p->quality ? 1 + I / p->quality : 1);
    double complex *const exact = allocate((size_t)(p->nx * p->nz), sizeof *exact);
    double complex *const ours = allocate((size_t)(p->nx * p->nz), sizeof *ours);
    for (int64_t j = 0; j < p->nz; j++)
        for (int64_t i = 0; i < p->nx; i++) {
            const double x = (double)i * p->spacing - source.x;
            const double z = (double)j * p->spacing;
            if (hypot(x, z - source.z) <= PPW * p->spacing)
                continue;
            const double complex image = p->free_surface ? hankel(k * hypot(x, z + source.z)) : 0;
            exact[j * p->nx + i] = I / 4 * (hankel(k * hypot(x, z - source.z)) - image);
            ours[j * p->nx + i] = u[j * p->nx + i];
        }
    return field_difference(p, ours, exact);
}

TEST(a_point_source_gives_hankels_function) {
    const whole_problem media[] = {water(false, 0), water(true, 0), water(false, 50),
                                   water(true, 50)};
    const hb_point source = {80.3 * media->spacing, 2.6 * media->spacing};
    static const char *const methods[] = {"dmg", "dissection", "direct"};
    for (size_t i = 0; i < sizeof media / sizeof *media; i++)
        for (size_t j = 0; j < sizeof methods / sizeof *methods; j++)
            for (int ranks = 1; ranks <= 4 && is_built(methods[j]); ranks += 3) {
                const whole_solution s =
                    solve_point_on(ranks, &media[i], source,
                                   (hb_options){.scheme = "compact", .precond = methods[j]});
                const char *const what = format("medium %zu, %s on %d ranks", i, methods[j], ranks);
                assert_at_most(s.statistics.residual, 1e-6, what);
                // dmg takes up to 11. A direct solver gains three digits each time, and its third
                // leaves about 1e-9.
                assert_at_most(s.statistics.iterations, j == 0 ? 13 : 3, what);
                if (own_rank() != 0)
                    continue;
                const double error = error_in(&media[i], source, s.u);
                print_message("%s: error %.2f%%\n", what, 100 * error);
                // The layers' reflections leave up to 0.35%, whatever the rounding.
                assert_at_most(error, 0.005, what);
            }
}

TEST(ranks_threads_and_kernels_do_not_change_the_field) {
    whole_problem p = rough_problem(70, 44, 0.5, HB_SOMMERFELD);
    p.quality = 200;
    hb_options options = {.scheme = "compact", .tol = 1e-9, .gather = 200};
    const whole_solution serial = converged_on(1, &p, options);
    for (int ranks = 2; ranks <= 6; ranks++) {
        options.threads = 1 + ranks % 2;
        options.isa = ranks == 4 ? "plain" : NULL;
        const whole_solution s = converged_on(ranks, &p, options);
        assert_int_equal(s.statistics.iterations, serial.statistics.iterations);
        // Ten times the tolerance. They take the same steps, and differ by 4e-12.
        assert_at_most(field_difference(&p, s.u, serial.u), 1e-8, "field");
    }
}

// Two steps of refinement remove the damping only if the matrix is the kernels' operator.
TEST(the_matrix_is_the_operator) {
    for (int variant = 0; variant < 4; variant++) {
        whole_problem p = rough_problem(37, 30, 0.9, variant == 3 ? HB_DIRICHLET : HB_SOMMERFELD);
        p.free_surface = variant == 1;
        p.quality = variant == 2 ? 20 : 0;
        const hb_options options = {.scheme = "compact",
                                    .precond = "dissection",
                                    .precision = "double",
                                    .krylov = "refinement",
                                    .tol = 1e-7};
        assert_int_equal(converged_on(2 + variant, &p, options).statistics.iterations, 2);
    }
}

TEST(a_source_in_an_array_is_the_point_source_on_that_node) {
    whole_problem p = rough_problem(41, 37, 0.8, HB_SOMMERFELD);
    const hb_options options = {.scheme = "compact", .tol = 1e-10};
    const whole_solution point = solve_point_on(3, &p, (hb_point){30 * p.spacing, 0}, options);
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.b[i] = i == 30 ? 1 / (p.spacing * p.spacing) : 0;
    // A hundred times the tolerance. They take the same steps, and differ by 3e-13.
    assert_at_most(field_difference(&p, converged_on(4, &p, options).u, point.u), 1e-8, "field");
}

TEST(the_five_point_scheme_takes_a_free_surface_and_loss_too) {
    whole_problem p = rough_problem(33, 25, 0.4, HB_SOMMERFELD);
    p.free_surface = true;
    p.quality = 30;
    for (size_t i = 0; hb_choice("precond", i); i++)
        if (is_built(hb_choice("precond", i)))
            assert_at_most(
                assembled_residual(
                    &p, converged_on(3, &p, (hb_options){.precond = hb_choice("precond", i)}).u),
                MET_TOLERANCE, hb_choice("precond", i));
}

TEST(what_the_scheme_cannot_do_is_refused) {
    whole_problem p = rough_problem(33, 33, 3, HB_SOMMERFELD);
    assert_contains(solve_on(2, &p, (hb_options){.scheme = "compact"}).message.text,
                    "points per wavelength");
    assert_contains(
        solve_on(2, &p, (hb_options){.scheme = "compact", .precond = "apd"}).message.text,
        "five-point only");
    p = rough_problem(33, 33, 0, HB_SOMMERFELD);
    assert_contains(solve_on(2, &p, (hb_options){.scheme = "compact"}).message.text,
                    "no layer could absorb");
    p.quality = 0.02;
    assert_contains(solve_on(2, &p, (hb_options){0}).message.text, "not its inverse");
}

// At these resolutions two wavelengths are whole cells, and a coarse grid has just two nodes to
// one.
TEST(rounding_in_the_velocity_does_not_change_the_layer) {
    for (int ppw = 8; ppw <= 10; ppw += 2) {
        int64_t cells[2][2];
        for (int up = 0; up < 2; up++) {
            const whole_problem whole = rough_problem(11 + ppw % 4, 11, 0, HB_SOMMERFELD);
            for (int64_t i = 0; i < whole.nx * whole.nz; i++)
                whole.k[i] = 2 * M_PI / ppw / whole.spacing * (up ? 1 + 1e-7 : 1 - 1e-7);
            const hb_problem p = local_problem(MPI_COMM_SELF, &whole, &(double complex *){NULL});
            hb_solver *solver = NULL;
            const hb_options options = {.scheme = "compact", .threads = 1};
            assert_int_equal(
                hb_solver_create(MPI_COMM_SELF, &p, &options, &solver, &(hb_message){{0}}), HB_OK);
            const hb_absorbing_layer layer = hb_solver_layer(solver);
            hb_solver_free(solver);
            assert_string_equal(layer.kind, "mild");
            cells[up][0] = layer.least_cells;
            cells[up][1] = layer.most_cells;
        }
        assert_memory_equal(cells[0], cells[1], sizeof cells[0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_exact_field_is_the_c_librarys),
        cmocka_unit_test(the_fitted_symbol_vanishes_on_true_waves),
        cmocka_unit_test(a_point_source_gives_hankels_function),
        cmocka_unit_test(ranks_threads_and_kernels_do_not_change_the_field),
        cmocka_unit_test(the_matrix_is_the_operator),
        cmocka_unit_test(rounding_in_the_velocity_does_not_change_the_layer),
        cmocka_unit_test(a_source_in_an_array_is_the_point_source_on_that_node),
        cmocka_unit_test(the_five_point_scheme_takes_a_free_surface_and_loss_too),
        cmocka_unit_test(what_the_scheme_cannot_do_is_refused),
    };
    start_ranks();
    return stop_ranks(run_group("compact scheme", tests, NULL, NULL));
}
