// The program in 3D, as a user meets it.
#include "tests/assembled.h"
#include "tests/rows.h"

#include <math.h>

// The medium is spelled out again here. At this spacing no node lies on the salt's surface.
TEST(the_wavefield_solves_the_salt_problem) {
    enum { N = 33, NZ = 17, NODES = N * N * NZ };
    const result_row row = solved(2, "--problem salt --grid 33x33x17 --freq 1 --output u.npy");
    const whole_problem p = {N,
                             NZ,
                             125,
                             HB_SOMMERFELD,
                             allocate(NODES, sizeof(double)),
                             allocate(NODES, sizeof(double complex)),
                             .ny = N};
    const hb_box grid = {.end = size_of(&p)};
    for (hb_index at = grid.begin; hb_box_holds(grid, at); at = hb_box_next(grid, at)) {
        const double z = 125 * (double)at.z;
        const double radius =
            hypot(hypot((125 * (double)at.x - 2200) / 1200, (125 * (double)at.y - 1800) / 800),
                  (z - 1100) / 450);
        const double sediment = z < 200 ? 1500 : 1540 + 0.8 * z;
        p.k[hb_box_place(grid, at)] = 2 * M_PI / (radius < 1 ? 4500 : sediment);
    }
    p.b[16 * N + 16] = 1 / pow(125, 3);
    assert_at_most(assembled_residual(&p, read_wavefield("u.npy", "(17, 33, 33)", NODES)),
                   MET_TOLERANCE, "residual");
    assert_string_equal(row_text(&row, COL_DIM), "3");
    assert_string_equal(row_text(&row, COL_SCHEME), "seven-point");
    assert_int_equal(row_number(&row, COL_UNKNOWNS), NODES);
}

// Between them these counts cut the grid along y, along z, and along both.
TEST(one_to_eight_ranks_write_the_same_fields) {
    enum { NODES = 25 * 25 * 41 };
    const whole_problem p = named_problem_on("wedge", (hb_index){.x = 25, .y = 25, .z = 41}, 5);
    for (int ranks = 1; ranks <= 8; ranks++) {
        solved(ranks, "--problem wedge --grid 25x25x41 --freq 5 --source 100,200,300 --source "
                      "300,300,0 --output u.npy");
        const double complex *const u =
            read_wavefield("u.npy", "(2, 41, 25, 25)", 2 * (size_t)NODES);
        assert_at_most(assembled_residual(&p, u + NODES), MET_TOLERANCE, format("%d ranks", ranks));
    }
}

// Only so many ranks cut a cube across x too.
TEST(blocks_that_are_cut_along_all_axes_write_the_same_field) {
    const whole_problem p = named_problem_on("noise", (hb_index){.x = 9, .y = 9, .z = 9}, 4);
    solved(8, "--problem noise --grid 9x9x9 --k 4 --output u.npy");
    assert_at_most(assembled_residual(&p, read_wavefield("u.npy", "(9, 9, 9)", 729)), MET_TOLERANCE,
                   "residual");
}

TEST(files_of_points_have_a_y_and_so_do_the_traces) {
    put_file("s.txt", "0.25 0.5 0.375\n");
    put_file("r.txt", "name,z,x,y\nA,0.5,0.75,0.25\n");
    solved(2, "--problem mp2b --dim 3 --k 8 --sources s.txt --receivers r.txt --traces t.csv "
              "--output u.npy --plot u.svg");
    const double complex at = read_wavefield("u.npy", "(17, 17, 17)", 4913)[(8 * 17 + 4) * 17 + 12];
    assert_string_equal(file_text("t.csv"),
                        format("source,receiver,source_x,source_y,source_z,receiver_x,receiver_y,"
                               "receiver_z,re,im,receiver_name\n"
                               "1,1,0.25,0.5,0.375,0.75,0.25,0.5,%.17g,%.17g,A\n",
                               creal(at), cimag(at)));
    const char *const slices[] = {"x = 0.25", "y = 0.5", "z = 0.375"};
    for (int i = 0; i < 3; i++)
        assert_contains(file_text("u.svg"), slices[i]);
}

TEST(options_that_disagree_on_the_dimension_are_refused) {
    static const char *const cases[][2] = {
        {"--problem wedge --freq 5 --dim 4", "give 2 or 3"},
        {"--problem wedge --freq 5 --dim 3 --grid 25x41", "give it three sizes"},
        {"--problem wedge --freq 5 --dim 3 --source 300,0", "give --source as X,Y,Z"},
        {"--problem wedge --freq 5 --grid 25x41 --source 300,300,0", "give --source as X,Z"},
        {"--problem wedge --freq 5 --source 300,700,0", "Y from 0 to 600"},
        {"--problem wedge --freq 5 --grid 25x27x41", "will do is 25x25x41"},
        {"--problem wedge --freq 5 --grid 25x25x41x3", "or three in 3D"},
        {"--problem marmousi --freq 5 --dim 3", "marmousi is 2D only"},
        {"--problem salt --freq 5 --dim 2", "salt is 3D only"},
        {"--problem salt --freq 1 --precond apd --coarse-op red-o6",
         "--coarse-op red-o6 is for 2D only"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(format("helmbench solve %s", cases[i][0]), cases[i][1]);
}

TEST(a_grid_that_is_too_large_is_refused_with_the_nodes_that_it_needs) {
    assert_refused("helmbench solve --problem salt --grid 8193x8193x4097 --freq 256",
                   "or more such nodes");
}

// A sanitizer's memory is no part of the estimate.
TEST(the_memory_is_within_15_percent_of_its_estimate) {
#ifdef __SANITIZE_ADDRESS__
    skip();
#endif
    static const char *const cases[] = {"--precond dmg --ppw 12", "--precond apd --ppw 12",
                                        "--precond madp --ppw 12", "--scheme compact"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const result_row row = solved(2, format("--problem salt --freq 6 %s", cases[i]));
        assert_between(row_number(&row, COL_ESTIMATED_MB) / row_number(&row, COL_PEAK_MB), 0.85,
                       1.15);
    }
}

TEST(a_sweep_sizes_its_grids_by_the_cores) {
    put_file("w.sweep",
             "problem = salt\nunknowns-per-core = 20000, 160000\nkh = 0.5\nthreads = 1\n");
    const char *const commands = output_of("helmbench run w.sweep --out w --dry-run");
    assert_contains(commands, "33x33x17");
    assert_contains(commands, "65x65x33");
}

TEST(kernels_are_timed_under_their_2d_names) {
    const result_table rows =
        printed_rows("helmbench kernels --grid 33x17x9 --kernel helmholtz,time-steps --precision "
                     "single --repeats 1 --roof builtin --threads 1");
    assert_int_equal(rows.count, 2);
    assert_true(passed_check(&rows.rows[0]) && passed_check(&rows.rows[1]));
    assert_string_equal(row_text(rows.rows, COL_NY), "17");
    assert_int_equal(row_number(rows.rows, COL_FLOPS), 16 * 33 * 17 * 9);
    put_file("k.sweep", "kernel = norm\ngrid = 9x9x9\nsamples = 1\n");
    output_of("helmbench run k.sweep --out k");
    assert_string_equal(row_text(file_rows("k/k.runs/plan.csv").rows, COL_DIM), "3");
    assert_refused("helmbench kernels --dim 3 --kernel red-o4", "red-o4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wavefield_solves_the_salt_problem),
        cmocka_unit_test(one_to_eight_ranks_write_the_same_fields),
        cmocka_unit_test(blocks_that_are_cut_along_all_axes_write_the_same_field),
        cmocka_unit_test(files_of_points_have_a_y_and_so_do_the_traces),
        cmocka_unit_test(options_that_disagree_on_the_dimension_are_refused),
        cmocka_unit_test(a_grid_that_is_too_large_is_refused_with_the_nodes_that_it_needs),
        slow_test(the_memory_is_within_15_percent_of_its_estimate),
        cmocka_unit_test(a_sweep_sizes_its_grids_by_the_cores),
        cmocka_unit_test(kernels_are_timed_under_their_2d_names),
    };
    return run_group("3D commands", tests, enter_scratch_folder, leave_scratch_folder);
}
