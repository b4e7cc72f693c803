// `helmbench solve` and `make data`, as a user meets them.
#include "tests/assembled.h"
#include "tests/rows.h"

#include "bench/model/raster.h"

#include <math.h>
#include <string.h>

#define SMALL "--problem mp2b --grid 33x33 --k 20"

// Some nodes lie on the interfaces. At a spacing of 12.5 m no rounding decides their side.
TEST(the_wavefield_solves_the_wedge_problem) {
    enum { NX = 49, NZ = 81, NODES = NX * NZ };
    const result_row row = solved(3, "--problem wedge --grid 49x81 --freq 6 --output 'u 1.npy'");
    const whole_problem p = {NX,
                             NZ,
                             12.5,
                             HB_SOMMERFELD,
                             allocate(NODES, sizeof(double)),
                             allocate(NODES, sizeof(double complex)),
                             .ny = 1};
    for (int j = 0; j < NZ; j++)
        for (int i = 0; i < NX; i++) // z < 400 + x / 6, and z > 800 - x / 3
            p.k[j * NX + i] = 12 * M_PI / (6 * j < 192 + i ? 2000 : 3 * j > 192 - i ? 3000 : 1500);
    p.b[24] = 1 / (p.spacing * p.spacing);
    const double residual = assembled_residual(&p, read_wavefield("u 1.npy", "(81, 49)", NODES));
    assert_at_most(residual, MET_TOLERANCE, "residual");
    // The row has six digits.
    assert_at_most(fabs(row_number(&row, COL_RESIDUAL) / residual - 1), 1e-4, "the row's residual");
}

TEST(several_sources_stack) {
    enum { NODES = 33 * 33 };
    const result_row row = solved(2, SMALL " --source 0.25,0.5 --source 0.5,0.5 --output both.npy");
    assert_true(row_number(&row, COL_FURTHER_SOURCE_S) > 0);
    const whole_problem p = named_problem("mp2b", 33, 33, 20);
    const double complex *const u = read_wavefield("both.npy", "(2, 33, 33)", 2 * (size_t)NODES);
    assert_at_most(assembled_residual(&p, u + NODES), MET_TOLERANCE, "second source");
    p.b[16 * 33 + 8] = p.b[16 * 33 + 16];
    p.b[16 * 33 + 16] = 0;
    assert_at_most(assembled_residual(&p, u), MET_TOLERANCE, "first source");
}

// The blocks lie 3 by 2 on the first grid. On the second, six of them share five rows.
TEST(blocks_side_by_side_write_the_wavefield_of_one_rank) {
    static const int sizes[][2] = {{37, 23}, {41, 5}};
    for (int i = 0; i < 2; i++) {
        const int nx = sizes[i][0];
        const int nz = sizes[i][1];
        const whole_problem both = {.nx = nx, .ny = 1, .nz = INT64_C(2) * nz};
        const char *const shape = format("(2, %d, %d)", nz, nx);
        const char *const flat = format("--model flat.txt --spacing %dx%d --axes zx --grid %dx%d "
                                        "--freq 60 --tol 1e-11 --source 3,0 --source 30,2",
                                        nx - 1, nz - 1, nx, nz);
        put_file("flat.txt", "1500 1600\n2000 2200\n");
        solved(1, format("%s --output one.npy", flat));
        solved(6, format("%s --output six.npy", flat));
        const size_t nodes = (size_t)(both.nx * both.nz);
        // A thousand times the tolerance; they differ by 1e-12.
        assert_at_most(field_difference(&both, read_wavefield("six.npy", shape, nodes),
                                        read_wavefield("one.npy", shape, nodes)),
                       1e-8, shape);
    }
}

TEST(the_row_has_the_promised_columns) {
    const result_row row = solved(2, SMALL " --precond apd --coarse-tol 1e-2 --threads 1");
    assert_string_equal(row_text(&row, COL_STATUS), "converged");
    assert_string_equal(row_text(&row, COL_GRID), "33x33");
    assert_string_equal(row_text(&row, COL_COARSE_OP), "red-glk2");
    assert_string_equal(row_text(&row, COL_COARSE_TOL), "0.01");
    assert_string_equal(row_text(&row, COL_RANKS), "2");
    const column_set positive =
        COLUMNS(COL_ITERATIONS, COL_COARSE_ITERATIONS, COL_RESIDUAL, COL_SETUP_S, COL_SOLVE_S,
                COL_TOTAL_S, COL_PEAK_MB, COL_THREADS);
    for (size_t i = 0; positive.items[i]; i++)
        assert_true(row_number(&row, positive.items[i]) > 0);
    double phases = 0;
    for (hb_phase phase = 0; phase < HB_PHASES; phase++)
        phases += row_number(&row, columns_of_phase(phase).seconds);
    // Each time is rounded to six digits.
    assert_at_most(phases, 1.0001 * row_number(&row, COL_SOLVE_S), "phases");
}

TEST(files_keep_earlier_rows_and_the_history_has_every_iteration) {
    assert_contains(output_of("helmbench solve " SMALL " --csv rows.csv"), "true residual");
    output_of("helmbench solve " SMALL
              " --precond cslp --krylov gcr --csv rows.csv --history h.csv");
    const result_table rows = file_rows("rows.csv");
    const result_table history = file_rows("h.csv");
    assert_int_equal(rows.count, 2);
    assert_int_equal(history.count, row_number(&rows.rows[1], COL_ITERATIONS));
    // The history's last residual is the method's estimate, which differs from the true one by
    // rounding.
    assert_at_most(fabs(row_number(&history.rows[history.count - 1], COL_RESIDUAL) /
                            row_number(&rows.rows[1], COL_RESIDUAL) -
                        1),
                   1e-3, "last residual");
}

TEST(points_per_wavelength_choose_a_grid) {
    const result_row row = solved(1, "--problem wedge --freq 5 --ppw 12");
    assert_string_equal(row_text(&row, COL_GRID), "25x41");
}

TEST(bad_input_gets_one_message) {
    static const char *const cases[][2] = {
        {SMALL " --coarse-tool 1", "did you mean '--coarse-tol'"},
        {SMALL " --precond adp", "did you mean 'apd'"},
        {SMALL " --tol 1e-6x", "--tol needs a positive number"},
        {SMALL " --tol nan", "--tol needs a positive number"},
        {SMALL " --tol 2", "between 0 and 1"},
        {SMALL " --threads 0", "--threads needs a whole number"},
        {SMALL " --max-iter", "--max-iter needs a value"},
        {SMALL " --freq 10", "no --freq"},
        {SMALL " --ppw 10", "give only one"},
        {SMALL " extra", "unexpected argument 'extra'"},
        {SMALL " --source 2,0", "outside the domain"},
        {SMALL " --output missing/u.npy", "cannot write 'missing/u.npy'"},
        {SMALL " --output same --csv same", "two options"},
        {SMALL " --precond cslp --coarse-op red-o2", "has no meaning"},
        {SMALL " --precond tlkm --coarse-precond cslp", "has no meaning"},
        {SMALL " --precond none --precision mixed", "use --precision double"},
        {SMALL " --precision mixed --coarse-tol 1e-9", "too tight for single precision"},
        {SMALL " --shift 1-0.5i", "would amplify"},
        {"--k 20", "give --problem"},
        {"--problem mp2a --k 20 --source 0,0.5", "Dirichlet boundary"},
        {"--problem wedge --freq 20 --grid 145x240", "will do is 145x241"},
        {"--problem mp2b --k 20 --grid 64x64 --precond cslp", "will do is 65x65"},
        {"--problem mp2b --k 20 --grid 1003x1003 --precond apd", "will do is 1009x1009"},
        {"--problem mp2b --k 20 --grid 3x3", "out of range"},
        {"--problem mp2b --k 20 --grid 524289x524289", "GB of memory"},
        {"--problem marmousi --freq 5 --model absent.npy", "cannot read 'absent.npy'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(format("helmbench solve %s", cases[i][0]), cases[i][1]);
    assert_refused("helmbench sovle", "did you mean 'solve'");
}

TEST(one_rank_speaks_for_all) {
    const process_result r = shell("mpirun -np 5 helmbench solve --problem mp2b --k 2 --grid 9x9");
    assert_exit(r, 2);
    assert_contains(r.err, "5 ranks are too many");
    assert_null(strstr(strstr(r.err, "too many") + 1, "too many"));
}

TEST(a_failed_solve_exits_with_1_and_keeps_the_old_wavefield) {
    put_file("old.npy", "old");
    const process_result r =
        shell("helmbench solve " SMALL " --max-iter 2 --output old.npy --csv -");
    assert_exit(r, 1);
    assert_contains(r.err, "no convergence");
    assert_contains(r.out, "max-iter,failed");
    assert_string_equal(file_text("old.npy"), "old");
    assert_int_equal(files_in(".", ".part").count, 0);
}

TEST(warnings_name_their_remedy) {
    assert_contains(
        shell("taskset -c \"$(taskset -cp $$ | grep -o '[0-9]*$')\" helmbench solve " SMALL
              " --threads 2")
            .err,
        "threads share a core");
    assert_string_equal(shell("helmbench solve " SMALL " --threads 1").err, "");
    assert_contains(
        shell("helmbench solve " SMALL " --precond apd --krylov gmres --coarse-tol 0.1").err,
        "needs a fixed preconditioner");
    assert_contains(shell("helmbench solve --problem mp2b --grid 33x33 --k 45").err,
                    "too coarse for dmg");
}

TEST(marmousi_takes_the_published_iterations) {
    data_file("marmousi.npy");
    const result_row row = solved(2, "--problem marmousi --grid 737x241 --freq 10 --precond apd "
                                     "--coarse-op red-glk2 --krylov gcr --coarse-tol 1e-1");
    // The paper has 11, and we take 9.
    assert_at_most(row_number(&row, COL_ITERATIONS), 12, "iterations");
    assert_at_most(row_number(&row, COL_RESIDUAL), 1e-6, "residual");
    assert_string_not_equal(row_text(&row, COL_ISA), "plain");
}

TEST(the_residuals_of_bicgstab_never_rise) {
    output_of("helmbench solve --problem wedge --grid 73x121 --freq 20 --precond cslp --krylov "
              "bicgstab --history b.csv");
    const result_table history = file_rows("b.csv");
    assert_true(history.count > 20);
    for (size_t i = 1; i < history.count; i++)
        assert_true(row_number(&history.rows[i], COL_RESIDUAL) <=
                    row_number(&history.rows[i - 1], COL_RESIDUAL));
}

TEST(the_librarys_example_runs) {
    const char *const printed = output_of(
        format("OMP_NUM_THREADS=1 mpirun -np 2 %s/example", shell_word(folder_of(own_path()))));
    assert_int_equal(split(printed, "\n").count, 2);
    assert_contains(strchr(printed, '\n'), "converged");
}

TEST(make_data_checks_what_it_downloads) {
    const char *const make =
        "env -u MAKEFLAGS make -s -C \"$SOURCE\" data DATA=\"$PWD/my data\" MARMOUSI_URL=file://";
    put_file("wrong.npz", "not the model");
    const process_result wrong = shell("%s\"$PWD/wrong.npz\"", make);
    assert_exit(wrong, 2);
    assert_contains(wrong.err, "sha256");
    assert_int_equal(files_in("my data", "").count, 0);
    output_of(format("%s%s && cmp 'my data/marmousi.npy' %s", make,
                     shell_word(data_file("marmousi.npz")), shell_word(data_file("marmousi.npy"))));
}

// The memory runs out some tens of iterations in, as the basis grows.
TEST(running_out_of_memory_is_no_success) {
    const process_result result =
        shell("ulimit -v 1500000; OPENBLAS_NUM_THREADS=1 helmbench solve --problem mp2b --grid "
              "1025x1025 --k 600 --precond none --krylov gmres --max-iter 2000 --threads 1");
    assert_exit(result, 1);
    assert_contains(result.out, "iteration  10");
    assert_contains(result.err, "out of memory");
    assert_null(strstr(result.out, "converged"));
}

TEST(the_row_and_the_output_name_the_layer_and_a_chosen_method) {
    const char *const solve =
        "helmbench solve --problem wedge --freq 30 --scheme compact --csv layers.csv";
    assert_contains(output_of(solve), "\nmild absorbing layer of ");
    const char *const many =
        output_of(format("seq -f '%%g 50' 10 10 160 > line; %s --sources line", solve));
    assert_contains(many, "\nthin absorbing layer of 12 cells\ndissection was chosen as sooner");
    output_of(format("%s --scheme five-point", replaced(solve, "--scheme compact", "")));
    assert_string_equal(join(group_by(file_rows("layers.csv"), COLUMNS(COL_LAYER)).keys, " "),
                        "mild thin none");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wavefield_solves_the_wedge_problem),
        cmocka_unit_test(several_sources_stack),
        cmocka_unit_test(blocks_side_by_side_write_the_wavefield_of_one_rank),
        cmocka_unit_test(the_row_has_the_promised_columns),
        cmocka_unit_test(files_keep_earlier_rows_and_the_history_has_every_iteration),
        cmocka_unit_test(points_per_wavelength_choose_a_grid),
        cmocka_unit_test(bad_input_gets_one_message),
        cmocka_unit_test(one_rank_speaks_for_all),
        cmocka_unit_test(a_failed_solve_exits_with_1_and_keeps_the_old_wavefield),
        cmocka_unit_test(warnings_name_their_remedy),
        data_test(marmousi_takes_the_published_iterations),
        cmocka_unit_test(the_residuals_of_bicgstab_never_rise),
        cmocka_unit_test(the_librarys_example_runs),
        slow_test(running_out_of_memory_is_no_success),
        cmocka_unit_test(the_row_and_the_output_name_the_layer_and_a_chosen_method),
        data_test(make_data_checks_what_it_downloads),
    };
    return run_group("solve command", tests, enter_scratch_folder, leave_scratch_folder);
}
