// What a caller may give the library: any units, any size of source, a guess, and mistakes.
#include "tests/assembled.h"

#include <math.h>
#include <string.h>

static whole_problem ones_on_the_boundary(double spacing) {
    whole_problem p = rough_problem(129, 129, 0, HB_DIRICHLET);
    p.spacing = spacing;
    for (int64_t i = 0; i < p.nx * p.nz; i++) {
        p.k[i] = 0.1 / spacing;
        p.b[i] = i % p.nx % (p.nx - 1) == 0 || i / p.nx % (p.nz - 1) == 0;
    }
    return p;
}

TEST(the_unit_of_length_changes_nothing) {
    static const double spacings[] = {1e-200, 1e-6, 1e-5, 2000, 1e200};
    const whole_problem in_cells = ones_on_the_boundary(1);
    const whole_solution expected = converged_on(2, &in_cells, (hb_options){0});
    assert_int_equal(expected.statistics.iterations, 5);
    for (size_t i = 0; i < sizeof spacings / sizeof *spacings; i++) {
        const whole_problem p = ones_on_the_boundary(spacings[i]);
        const whole_solution s = converged_on(2, &p, (hb_options){0});
        assert_int_equal(s.statistics.iterations, 5);
        // The scaled systems are the same but for the last bit of kh, so this is a tenth of the
        // tolerance.
        assert_at_most(field_difference(&p, s.u, expected.u), 1e-7, "field");
    }
}

static whole_problem scaled_sources(hb_boundary boundary, double size) {
    const whole_problem p = rough_problem(33, 29, 0.4, boundary);
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.b[i] *= size;
    return p;
}

TEST(the_size_of_the_source_only_scales_the_field) {
    static const double sizes[] = {1e-300, 1e-170, 1e160, 1e300};
    for (hb_boundary boundary = HB_SOMMERFELD; boundary <= HB_DIRICHLET; boundary++) {
        const whole_problem usual = scaled_sources(boundary, 1);
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
            const whole_problem p = scaled_sources(boundary, sizes[i]);
            const whole_solution s = converged_on(3, &p, (hb_options){0});
            for (int64_t j = 0; j < p.nx * p.nz; j++)
                s.u[j] /= sizes[i];
            assert_at_most(assembled_residual(&usual, s.u), MET_TOLERANCE, "residual");
        }
    }
}

TEST(a_source_of_zero_or_beyond_all_range_is_told_apart) {
    whole_problem p = scaled_sources(HB_SOMMERFELD, 0);
    const whole_solution zero = converged_on(3, &p, (hb_options){0});
    assert_true(zero.statistics.iterations == 0 && zero.u[40] == 0);
    p.b[40] = 1e-320;
    assert_contains(solve_on(3, &p, (hb_options){0}).message.text, "beyond the range");
    p.b[40] = hb_complex(1, NAN);
    assert_contains(solve_on(3, &p, (hb_options){0}).message.text, "not finite");
    p = rough_problem(33, 29, 0.01, HB_SOMMERFELD);
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.b[i] = 1e308;
    assert_contains(solve_on(3, &p, (hb_options){0}).message.text, "solution is beyond the range");
}

static const char *refusal(hb_problem problem, hb_options options) {
    hb_solver *solver = NULL;
    hb_message message;
    assert_int_equal(hb_solver_create(MPI_COMM_WORLD, &problem, &options, &solver, &message),
                     HB_BAD_INPUT);
    assert_null(strstr(message.text, "--"));
    return format("%s", message.text);
}

static hb_problem some_problem(void) {
    const whole_problem whole = rough_problem(33, 33, 0.4, HB_SOMMERFELD);
    return local_problem(MPI_COMM_WORLD, &whole, &(double complex *){NULL});
}

TEST(bad_settings_are_named_as_the_header_names_them) {
    hb_problem p = some_problem();
    assert_contains(refusal(p, (hb_options){.coarse_tol = 2}), "`coarse_tol` is 2");
    assert_contains(refusal(p, (hb_options){.max_iter = -1}), "`max_iter` is -1");
    assert_contains(refusal(p, (hb_options){.krylov = "cg"}), "the choices are gmres, ");
    assert_contains(refusal(p, (hb_options){.precond = "apd", .last_level = "mumps"}),
                    "`last_level` has no meaning with `precond` apd; leave it out, or use dmg");
    p.boundary = 7;
    assert_contains(refusal(p, (hb_options){0}), "the boundary is 7");
    hb_message message;
    assert_int_equal(hb_decompose(MPI_COMM_NULL, 9, 9, &p.block, &message), HB_BAD_INPUT);
}

static int copy_nothing(void *data, const double complex *r, double complex *z) {
    *z = *r;
    return data != NULL;
}

TEST(ranks_that_differ_are_refused_on_all) {
    static const struct {
        hb_options others, odd_one;
        const char *name;
    } cases[] = {{{0}, {.precond = "apd"}, "`precond`"},
                 {{0}, {.tol = 1e-3}, "`tol`"},
                 {{0}, {.max_iter = 2}, "`max_iter`"},
                 {{0}, {.gather = 1}, "`gather`"},
                 {{.precond = "cslp"}, {.precond = "cslp", .shift = {true, 1, 1}}, "`shift`"},
                 {{.precond = "none"}, {.precondition = copy_nothing}, "`precondition`"}};
    const bool odd = own_rank() == 4;
    hb_problem p = some_problem();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_contains(refusal(p, odd ? cases[i].odd_one : cases[i].others), cases[i].name);
    p.boundary = odd ? HB_DIRICHLET : HB_SOMMERFELD;
    assert_contains(refusal(p, (hb_options){0}), "`boundary`");
    p.nx += odd ? 2 : 0;
    assert_contains(refusal(p, (hb_options){0}), "`nx`");

    const whole_problem whole = rough_problem(33, 33, 0.4, HB_SOMMERFELD);
    const hb_options own = {
        .threads = 2, .isa = "generic", .block = 32, .tol = 1e-6, .precond = "DMG"};
    assert_at_most(
        assembled_residual(&whole, converged_on(6, &whole, odd ? own : (hb_options){0}).u),
        MET_TOLERANCE, "residual");
}

// Without damping, kh = 2 puts zeros on the diagonal, and the cells of a leaf then resonate.
TEST(a_singular_factorisation_is_an_error_on_all_ranks) {
    const whole_problem p = named_problem("mp2a", 9, 9, 16);
    for (int ranks = 1; ranks <= 4; ranks += 3) {
        const whole_solution s = solve_on(
            ranks, &p, (hb_options){.precond = "cslp", .shift = {true, 1, 0}, .gather = 1});
        assert_int_equal(s.status, HB_FAILED);
        assert_contains(s.message.text, "singular");
    }
}

static int thread_level = MPI_THREAD_FUNNELED;

int MPI_Query_thread(int *provided) {
    *provided = thread_level;
    return MPI_SUCCESS;
}

TEST(without_thread_support_one_thread_is_used) {
    const hb_problem p = some_problem();
    for (thread_level = MPI_THREAD_SINGLE; thread_level <= MPI_THREAD_FUNNELED; thread_level++) {
        const bool allowed = thread_level == MPI_THREAD_FUNNELED;
        hb_solver *solver = NULL;
        hb_message message;
        assert_int_equal(
            hb_solver_create(MPI_COMM_WORLD, &p, &(hb_options){.threads = 2}, &solver, &message),
            HB_OK);
        assert_int_equal(hb_solver_options(solver)->threads, allowed ? 2 : 1);
        assert_int_equal(strstr(message.text, "MPI_THREAD_FUNNELED") == NULL, allowed);
        hb_solver_free(solver);
    }
}

static int iterations_from(hb_solver *solver, const double complex *b, double complex *u) {
    hb_statistics statistics;
    assert_int_equal(hb_solve_from(solver, b, u, u, &statistics, &(hb_message){{0}}), HB_OK);
    assert_int_equal(statistics.stop, HB_CONVERGED);
    assert_at_most(statistics.residual, statistics.promised_residual, "residual");
    return statistics.iterations;
}

static void check_guesses(hb_boundary boundary, hb_options options) {
    const whole_problem whole = rough_problem(33, 33, 0.3, boundary);
    double complex *b = NULL;
    const hb_problem p = local_problem(MPI_COMM_WORLD, &whole, &b);
    const int64_t nodes = p.block.nx * p.block.nz;
    double complex *const u = allocate((size_t)nodes, sizeof *u);
    hb_solver *solver = NULL;
    hb_message message;
    options.threads = 1;
    assert_int_equal(hb_solver_create(MPI_COMM_WORLD, &p, &options, &solver, &message), HB_OK);
    const int from_zero = iterations_from(solver, b, u);
    assert_int_equal(iterations_from(solver, b, u), 0);
    for (int64_t i = 0; i < nodes; i++) // wrong on the boundary too, where b must win
        u[i] *= 1.0001;
    assert_between(iterations_from(solver, b, u), 1, from_zero - 1);
    u[nodes / 2 + p.block.nx / 3] = own_rank() == 1 ? NAN : 0;
    assert_int_equal(hb_solve_from(solver, b, u, u, &(hb_statistics){0}, &message), HB_BAD_INPUT);
    assert_contains(message.text, "initial guess");
    hb_solver_free(solver);
}

TEST(a_good_guess_saves_iterations) {
    for (hb_boundary boundary = HB_SOMMERFELD; boundary <= HB_DIRICHLET; boundary++) {
        check_guesses(boundary, (hb_options){0});
        check_guesses(boundary, (hb_options){.precond = "cslp", .krylov = "gmres"});
        check_guesses(boundary, (hb_options){.precond = "cslp", .krylov = "bicgstab"});
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_unit_of_length_changes_nothing),
        cmocka_unit_test(the_size_of_the_source_only_scales_the_field),
        cmocka_unit_test(a_source_of_zero_or_beyond_all_range_is_told_apart),
        cmocka_unit_test(bad_settings_are_named_as_the_header_names_them),
        cmocka_unit_test(ranks_that_differ_are_refused_on_all),
        cmocka_unit_test(a_singular_factorisation_is_an_error_on_all_ranks),
        cmocka_unit_test(without_thread_support_one_thread_is_used),
        cmocka_unit_test(a_good_guess_saves_iterations),
    };
    start_ranks();
    return stop_ranks(run_group("inputs", tests, NULL, NULL));
}
