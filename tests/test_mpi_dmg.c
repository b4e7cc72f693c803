// Dispersion-matched multigrid and the direct solvers.
#include "tests/assembled.h"

#include "solver/scheme/matched.h"

#include <math.h>

TEST(the_matched_operator_carries_waves_at_the_fine_grids_speed) {
    const double kh = 0.5;
    const hb_matched_coefficients c = hb_matched_fit(kh, 2, 2);
    // Along an axis and along the diagonal, the fine grid's phase step has a closed form.
    const double axis = 4 * pow(sin(4 * asin(kh / 2)), 2);
    const double diagonal = 4 * pow(sin(4 * asin(kh / sqrt(8))), 2);
    // The fit over all directions leaves 2.5e-4 along these two, whatever the rounding.
    assert_at_most(fabs(axis / c.mass - 1), 5e-4, "axis");
    assert_at_most(fabs((2 * diagonal - c.cross * diagonal * diagonal) / c.mass - 1), 5e-4,
                   "diagonal");
    const hb_matched_coefficients smooth = hb_matched_fit(0.005, 1, 2);
    // Both tend to 1 like (kh)^2, which is 2.5e-5.
    assert_at_most(fabs(smooth.root_scale - 1), 1e-4, "scale of long waves");
    assert_at_most(fabs(smooth.impedance / 0.01 - 1), 1e-4, "impedance of long waves");
}

TEST(the_cycles_do_not_depend_on_the_ranks) {
    const whole_problem p = named_problem("wedge", 289, 481, 40);
    const whole_solution serial = converged_on(1, &p, (hb_options){0});
    // It takes 6.
    assert_at_most(serial.statistics.cycles, 11, "cycles");
    for (int ranks = 2; ranks <= 6; ranks++) {
        const whole_solution s = converged_on(ranks, &p, (hb_options){.threads = 1 + ranks % 2});
        assert_int_equal(s.statistics.cycles, serial.statistics.cycles);
        // The tolerance. Single precision rounds in another order on other ranks, which makes 2e-7.
        assert_at_most(field_difference(&p, s.u, serial.u), 1e-6, "field");
    }
}

TEST(the_cycles_are_nearly_flat_in_frequency) {
    for (int64_t cells = 32; cells <= 512; cells *= 4) {
        const whole_problem p = named_problem("mp2b", cells + 1, cells + 1, 0.52 * (double)cells);
        // They reach 14.
        assert_at_most(converged_on(2, &p, (hb_options){0}).statistics.cycles, 16, "cycles");
    }
}

TEST(its_field_is_the_direct_one) {
#ifndef HB_WITH_MUMPS
    skip();
#endif
    const whole_problem problems[] = {named_problem("wedge", 145, 241, 20),
                                      named_problem("mp2a", 129, 129, 40),
                                      named_problem("closed-off", 65, 65, 10)};
    for (int i = 0; i < 3; i++) {
        const whole_problem *const p = &problems[i];
        const whole_solution direct = converged_on(1 + i, p, (hb_options){.precond = "direct"});
        assert_int_equal(direct.statistics.iterations, 1);
        const hb_options variants[] = {{.tol = 1e-9},
                                       {.tol = 1e-9, .precision = "double"},
                                       {.tol = 1e-9, .last_level = "mumps"},
                                       {.tol = 1e-9, .precond = "direct", .precision = "mixed"}};
        // A thousand times the tolerance, as a closed cavity magnifies it; they differ by 3e-8.
        for (int j = 0; j < 4; j++)
            assert_at_most(field_difference(p, converged_on(4 - j, p, variants[j]).u, direct.u),
                           1e-6, "field");
    }
}

TEST(a_grid_that_is_too_coarse_is_still_solved) {
    for (hb_boundary boundary = HB_SOMMERFELD; boundary <= HB_DIRICHLET; boundary++)
        for (int ranks = 1; ranks <= 6; ranks++) { // every shape of the dissection's upper tree
            const whole_problem p = rough_problem(25 + 2 * ranks, 41 - 4 * ranks, 1.5, boundary);
            const whole_solution s =
                converged_on(ranks, &p, (hb_options){.threads = 1 + ranks % 3});
            // They take up to 4.
            assert_at_most(s.statistics.iterations, 5, "iterations");
            assert_at_most(assembled_residual(&p, s.u), MET_TOLERANCE, "residual");
        }
}

TEST(the_fallback_survives_singular_pivot_blocks) {
    const whole_problem p =
        named_problem("mp2b", 65, 65, 128); // kh = 2 is a resonance of most blocks
    assert_at_most(assembled_residual(&p, converged_on(2, &p, (hb_options){0}).u), MET_TOLERANCE,
                   "residual");
}

TEST(large_cells_do_not_loosen_the_tolerance) {
    whole_problem p = rough_problem(33, 17, 0, HB_DIRICHLET);
    p.spacing = 2000;
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.b[i] = i % p.nx % (p.nx - 1) == 0 || i / p.nx % (p.nz - 1) == 0;
    // The error is 3e-7, and the bound a hundred times the tolerance.
    assert_at_most(cabs(converged_on(2, &p, (hb_options){0}).u[8 * 33 + 16] - 1), 1e-4, "Laplace");
}

TEST(one_rank_short_of_memory_stops_mumps_on_all) {
#ifndef HB_WITH_MUMPS
    skip();
#endif
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const whole_problem p = named_problem("mp2b", 257, 257, 80);
    const whole_solution s =
        solve_on(2, &p, (hb_options){.precond = "direct", .memory_limit = rank == 1 ? 8000000 : 0});
    assert_contains(s.message.text, "MUMPS needs");
}

TEST(zero_and_tiny_wavenumbers_work) {
    whole_problem p = rough_problem(65, 33, 0, HB_DIRICHLET);
    assert_at_most(assembled_residual(&p, converged_on(2, &p, (hb_options){0}).u), MET_TOLERANCE,
                   "Poisson");
    p = named_problem("mp2b", 257, 257, 0.5);
    // It takes 6.
    assert_at_most(converged_on(2, &p, (hb_options){0}).statistics.cycles, 20, "cycles");
}

// GCR keeps every direction, and takes the same steps.
TEST(fgmres_keeps_one_basis_and_loses_nothing_by_it) {
    const whole_problem p = named_problem("wedge", 145, 241, 20);
    for (int ranks = 1; ranks <= 4; ranks += 3)
        for (size_t i = 0; hb_choice("precision", i); i++) {
            hb_options options = {
                .precision = hb_choice("precision", i), .restart = 6, .tol = 4e-12, .gather = 3000};
            const hb_statistics one = converged_on(ranks, &p, options).statistics;
            options.krylov = "gcr";
            const hb_statistics two = converged_on(ranks, &p, options).statistics;
            const double field = (equal(options.precision, "mixed") ? 8 : 16) * 145.0 * 241 / ranks;
            assert_true(one.iterations > options.restart);
            // The tolerance lies a factor of 3 from the residuals on either side, so rounding does
            // not decide.
            assert_at_most(one.iterations, two.iterations, "iterations");
            assert_int_equal(one.cycles, one.iterations);
            // Bytes are counted, not measured.
            assert_at_most((double)one.allocated_bytes, (double)two.allocated_bytes - 3 * field,
                           "bytes");
        }
}

TEST(mixed_precision_costs_a_closed_cavity_no_iteration) {
    const whole_problem p = named_problem("mp2a", 321, 321, 200);
    // In either precision the tenth leaves 6e-7, and the two agree to three digits.
    assert_at_most(converged_on(2, &p, (hb_options){0}).statistics.iterations, 10, "iterations");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_matched_operator_carries_waves_at_the_fine_grids_speed),
        cmocka_unit_test(the_cycles_do_not_depend_on_the_ranks),
        cmocka_unit_test(the_cycles_are_nearly_flat_in_frequency),
        cmocka_unit_test(its_field_is_the_direct_one),
        cmocka_unit_test(a_grid_that_is_too_coarse_is_still_solved),
        cmocka_unit_test(the_fallback_survives_singular_pivot_blocks),
        cmocka_unit_test(large_cells_do_not_loosen_the_tolerance),
        cmocka_unit_test(one_rank_short_of_memory_stops_mumps_on_all),
        cmocka_unit_test(zero_and_tiny_wavenumbers_work),
        cmocka_unit_test(fgmres_keeps_one_basis_and_loses_nothing_by_it),
        cmocka_unit_test(mixed_precision_costs_a_closed_cavity_no_iteration),
    };
    start_ranks();
    return stop_ranks(run_group("dmg", tests, NULL, NULL));
}
