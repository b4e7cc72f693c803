// The library in 3D: every method against an assembled matrix, and what each should achieve.
#include "tests/assembled.h"

#include <math.h>
#include <stdlib.h>

static hb_index cuboid(int64_t nx, int64_t ny, int64_t nz) {
    return (hb_index){.x = nx, .y = ny, .z = nz};
}

static hb_index cube(int64_t n) {
    return cuboid(n, n, n);
}

static const hb_options METHODS[] = {
    {.precond = "dmg"},
    {.precond = "dmg", .last_level = "stepping", .precision = "double"},
    {.precond = "cslp", .smooth_steps = 3},
    {.precond = "apd"},
    {.precond = "apd", .coarse_op = "str-glk", .smooth_steps = 2},
    {.precond = "adef1", .coarse_op = "red-o2"},
    {.precond = "tlkm"},
    {.precond = "madp", .levels = 3},
    {.precond = "dissection"},
    {.precond = "direct", .precision = "mixed"}};

// Four ranks cut this grid across x and z.
TEST(every_method_gives_the_field_of_the_assembled_matrix) {
    for (int kind = 0; kind < 3; kind++) {
        whole_problem p =
            rough_problem_on(cuboid(57, 5, 21), 0.3, kind == 2 ? HB_DIRICHLET : HB_SOMMERFELD);
        p.free_surface = kind == 1;
        p.quality = kind == 1 ? 30 : 0;
        const double complex *const exact = assembled_solution(&p);
        for (size_t i = 0; i < sizeof METHODS / sizeof *METHODS; i++) {
            hb_options options = METHODS[i];
            options.tol = 1e-9;
            if (!is_built(options.precond))
                continue;
            const whole_solution s = converged_on(kind == 1 ? 4 : 1 + kind, &p, options);
            // The matrix's condition number is below 1000.
            assert_at_most(field_difference(&p, s.u, exact), 1e-6, options.precond);
        }
    }
}

TEST(the_iterations_do_not_depend_on_the_ranks_or_the_threads) {
    const whole_problem p = named_problem_on("wedge", cuboid(25, 25, 41), 5);
    const hb_options methods[] = {{.last_level = "stepping"}, {.precond = "madp"}};
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        const whole_solution alone = converged_on(1, &p, methods[i]);
        assert_at_most(assembled_residual(&p, alone.u), MET_TOLERANCE, "residual");
        for (int ranks = 2; ranks <= 6; ranks += 2) {
            hb_options options = methods[i];
            options.threads = ranks == 2 ? 2 : 1;
            options.gather = ranks == 4 ? 1 : 0;
            const whole_solution s = converged_on(ranks, &p, options);
            // Bi-CGSTAB's count on the last level is sensitive to the order of its sums.
            assert_at_most(abs(s.statistics.iterations - alone.statistics.iterations), (double)i,
                           "count");
            assert_at_most(assembled_residual(&p, s.u), MET_TOLERANCE, "residual");
        }
    }
}

// Its blocks are large enough for the exchanges to overlap the work.
TEST(overlapping_changes_nothing) {
    const whole_problem p = named_problem_on("wedge", cuboid(61, 61, 101), 12.5);
    const whole_solution alone = converged_on(1, &p, (hb_options){0});
    const whole_solution shared = converged_on(2, &p, (hb_options){0});
    assert_int_equal(shared.statistics.iterations, alone.statistics.iterations);
    // Only the sums differ, by rounding in single precision, which the last cycle scales down.
    assert_at_most(field_difference(&p, shared.u, alone.u), 1e-8, "field");
}

// At 12 points per wavelength the exact last level takes 9 to 14 iterations.
TEST(time_stepping_is_nearly_as_good_as_a_direct_solve) {
    const whole_problem problems[] = {named_problem_on("mp2b", cube(49), 25),
                                      named_problem_on("wedge", cuboid(49, 49, 81), 10),
                                      named_problem_on("salt", cuboid(65, 65, 33), 2)};
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        const whole_solution stepped = converged_on(2, &problems[i], (hb_options){0});
        const whole_solution exact =
            converged_on(2, &problems[i], (hb_options){.last_level = "dissection"});
        assert_true(stepped.statistics.coarse_iterations > 0);
        assert_int_equal(stepped.statistics.levels, 3);
        assert_at_most(exact.statistics.iterations, 15, "exact");
        assert_at_most(stepped.statistics.iterations, exact.statistics.iterations + 2, "stepped");
        assert_at_most(assembled_residual(&problems[i], stepped.u), MET_TOLERANCE, "residual");
    }
}

// Each of these needs something else of the scheme: many steps to a period, or the fine grid
// itself.
TEST(time_stepping_takes_any_resolution) {
    const double kh[] = {0, 0.01, 0.1, 0.9, 1.5};
    for (size_t i = 0; i < sizeof kh / sizeof *kh; i++) {
        whole_problem p = rough_problem_on(cuboid(25, 17, 21), kh[i], HB_SOMMERFELD);
        p.free_surface = i < 2; // without which the matrix would be all but singular
        const whole_solution s = converged_on(1, &p, (hb_options){.last_level = "stepping"});
        assert_at_most(assembled_residual(&p, s.u), MET_TOLERANCE, "residual");
        assert_at_most(s.statistics.iterations, 25, format("kh = %g", kh[i])); // they take up to 15
    }
}

// Beds of contrast 3 and three nodes each are too thin for a last level of four times the spacing.
TEST(thin_beds_move_the_last_level_unless_the_steps_are_given) {
    whole_problem p = named_problem_on("mp2b", cube(49), 25);
    for (int64_t i = 0; i < hb_nodes(size_of(&p)); i++)
        p.k[i] /= i / (INT64_C(3) * 49 * 49) % 2 ? 3 : 1;
    const whole_solution adapted = converged_on(2, &p, (hb_options){0});
    assert_at_most(assembled_residual(&p, adapted.u), MET_TOLERANCE, "residual");
    assert_int_equal(adapted.statistics.last_level_moves, 1);
    const hb_statistics given = converged_on(2, &p, (hb_options){.time_steps = 60}).statistics;
    assert_true(given.coarse_iterations == 64);
    assert_int_equal(given.last_level_moves, 0);
    assert_true(adapted.statistics.iterations < given.iterations);
}

static double closed_off_error(int64_t n) {
    const whole_problem p = named_problem_on("closed-off", cube(n), 4);
    const whole_solution s = converged_on(3, &p, (hb_options){.tol = 1e-10});
    const hb_box grid = {.end = cube(n)};
    const double angle = M_PI * p.spacing;
    double error = 0;
    for (hb_index at = grid.begin; hb_box_holds(grid, at); at = hb_box_next(grid, at)) {
        const double exact = sin(angle * (double)at.x) * sin(2 * angle * (double)at.y) *
                                 sin(4 * angle * (double)at.z) +
                             1;
        error = fmax(error, cabs(s.u[hb_box_place(grid, at)] - exact));
    }
    return error;
}

// The error's next term takes the order to 2.04 on these grids.
TEST(closed_off_converges_with_the_second_order) {
    assert_between(log2(closed_off_error(17) / closed_off_error(33)), 1.95, 2.1);
}

// Loss keeps the sides' reflections small. At 25 points per wavelength the stencil is off by 2%.
TEST(a_point_source_gives_the_green_s_function) {
    whole_problem p = named_problem_on("mp2b", cube(49), 12);
    p.quality = 2;
    const whole_solution s =
        solve_point_3d_on(6, &p, (hb_point_3d){0.5, 0.25, 0.5}, (hb_options){0});
    const double r = p.spacing * sqrt(4 * 4 + 6 * 6 + 3 * 3);
    const double complex expected = cexp(I * 12 * csqrt(1 + I / p.quality) * r) / (4 * M_PI * r);
    const double complex found = s.u[hb_box_place((hb_box){.end = cube(49)}, cuboid(28, 18, 21))];
    assert_at_most(cabs(found / expected - 1), 0.06, "the field");
}

TEST(deflation_stays_level_while_cslp_doubles) {
    int apd[2];
    int cslp[2];
    for (int i = 0; i < 2; i++) {
        const whole_problem p = named_problem_on("mp2b", cube(i ? 65 : 33), i ? 40 : 20);
        apd[i] = converged_on(2, &p, (hb_options){.precond = "apd"}).statistics.iterations;
        cslp[i] = converged_on(2, &p, (hb_options){.precond = "cslp"}).statistics.iterations;
    }
    assert_at_most(apd[1], apd[0] + 1, "APD");
    assert_between((double)cslp[1] / cslp[0], 1.6, 2.6);
}

TEST(what_belongs_to_the_other_dimension_is_refused_by_name) {
    const whole_problem in_3d = rough_problem_on(cube(9), 0.3, HB_SOMMERFELD);
    const whole_problem in_2d = rough_problem(9, 9, 0.3, HB_SOMMERFELD);
    const struct {
        const whole_problem *problem;
        hb_options options;
        const char *words;
    } cases[] = {
        {&in_3d,
         {.coarse_op = "red-glk2"},
         "red-glk2 is for 2D only; in 3D use one of str-glk, red-o2, sep-glk"},
        {&in_3d, {.coarse_op = "red-o4"}, "red-o4 is for 2D only"},
        {&in_3d, {.scheme = "five-point"}, "is for 2D grids, and this one is 3D; use seven-point"},
        {&in_3d,
         {.precond = "madp", .coarse_op = "red-o2", .coarse_scaling = "paper"},
         "in 2D only"},
        {&in_3d, {.last_level = "dissection", .time_steps = 8}, "`time_steps` is for"},
        {&in_2d, {.scheme = "seven-point"}, "use five-point"},
        {&in_2d, {.last_level = "stepping"}, "in 2D use dissection"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const whole_solution s = solve_on(2, cases[i].problem, cases[i].options);
        assert_int_equal(s.status, HB_BAD_INPUT);
        assert_contains(s.message.text, cases[i].words);
    }
}

TEST(a_survey_s_points_must_lie_in_the_grid_and_have_a_y) {
    const whole_problem whole = rough_problem_on(cube(9), 0.3, HB_SOMMERFELD);
    const hb_problem_3d p = {9, 9, 9, 0.5, .block = {0, 0, 0, 9, 9, 9}, .wavenumber = whole.k};
    hb_solver *solver = NULL;
    hb_message message;
    assert_int_equal(
        hb_solver_create_3d(MPI_COMM_SELF, &p, &(hb_options){.threads = 1}, &solver, &message),
        HB_OK);
    assert_int_equal(hb_solve_survey(solver, &(hb_survey){&(hb_point){1, 1}, 1}, &message),
                     HB_BAD_INPUT);
    assert_contains(message.text, "use hb_solve_survey_3d");
    assert_int_equal(
        hb_solve_survey_3d(solver, &(hb_survey_3d){&(hb_point_3d){1, 5, 1}, 1}, &message),
        HB_BAD_INPUT);
    assert_contains(message.text, "y from 0 to 4");
    hb_solver_free(solver);
}

// No machine of ours holds such a grid, so this checks what can be checked without it.
TEST(counts_and_offsets_pass_two_to_the_31) {
    const hb_index grid = cube(4097);
    const hb_layout whole = hb_layout_make((hb_box){.end = grid}, grid, 0);
    const hb_index last = cube(4096);
    assert_int_equal(hb_global_number(&whole, last), INT64_C(4097) * 4097 * 4097 - 1);
    assert_between((double)(whole.before + hb_offset(&whole, last)), (double)hb_nodes(grid),
                   (double)whole.values);
    hb_plan plan;
    assert_int_equal(hb_plan_solver_3d(&(hb_problem_3d){4097, 4097, 4097, 1}, NULL, 65536, 0, &plan,
                                       &(hb_message){{0}}),
                     HB_OK);
    assert_between(plan.least_bytes / (double)hb_nodes(grid), 100, 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_gives_the_field_of_the_assembled_matrix),
        cmocka_unit_test(the_iterations_do_not_depend_on_the_ranks_or_the_threads),
        cmocka_unit_test(overlapping_changes_nothing),
        cmocka_unit_test(time_stepping_is_nearly_as_good_as_a_direct_solve),
        cmocka_unit_test(time_stepping_takes_any_resolution),
        cmocka_unit_test(thin_beds_move_the_last_level_unless_the_steps_are_given),
        cmocka_unit_test(closed_off_converges_with_the_second_order),
        cmocka_unit_test(a_point_source_gives_the_green_s_function),
        cmocka_unit_test(deflation_stays_level_while_cslp_doubles),
        cmocka_unit_test(what_belongs_to_the_other_dimension_is_refused_by_name),
        cmocka_unit_test(a_survey_s_points_must_lie_in_the_grid_and_have_a_y),
        cmocka_unit_test(counts_and_offsets_pass_two_to_the_31),
    };
    start_ranks();
    return stop_ranks(run_group("3D", tests, NULL, NULL));
}
