// `helmbench kernels`: its counts, its roofs, its markers and its figures. No speed is asserted.
#include "tests/rows.h"

#include "bench/micro/catalogue.h"

#include <math.h>

#define QUICK "helmbench kernels --repeats 3 --roof builtin "

static void assert_close(double value, double expected) {
    assert_at_most(fabs(value / expected - 1), 1e-4, "relative error");
}

TEST(the_counts_and_rates_follow_the_formulas) {
    const result_table rows =
        printed_rows("mpirun -np 2 " QUICK "--kernel helmholtz --grid 101x51 --threads 1");
    assert_int_equal(rows.count, 2);
    for (size_t single = 0; single < 2; single++) {
        const result_row *const row = &rows.rows[single];
        const double seconds = row_number(row, COL_SECONDS);
        assert_close(row_number(row, COL_FLOPS), 2 * 101 * 51 * 12);
        assert_close(row_number(row, COL_BYTES), 2 * 101 * 51 * (single ? 28 : 56));
        assert_close(row_number(row, COL_GBS), row_number(row, COL_BYTES) / seconds / 1e9);
        assert_close(row_number(row, COL_ROOF_FRACTION),
                     fmax(row_number(row, COL_GBS) / row_number(row, COL_ROOF_GBS),
                          row_number(row, COL_GFLOPS) / row_number(row, COL_ROOF_GFLOPS)));
        assert_true(row_number(row, COL_MIN_SECONDS) <= seconds);
        assert_string_equal(row_text(row, COL_ROOF_SOURCE), "builtin");
        assert_string_equal(row_text(row, COL_COUNTED_FLOPS), "");
    }
}

TEST(every_kernel_is_checked_timed_and_drawn) {
    output_of("mkdir k && " QUICK "--level L1,L2 --precision single --threads 1 --csv k/k.csv");
    const result_table rows = rows_where(file_rows("k/k.csv"), COL_CHECK, "passed");
    output_of("helmbench plot k --format svg");
    const char *const roofline = file_text("k/figures/k-roofline.svg");
    for (const kernel_entry *k = kernel_catalogue(); k->name; k++) {
        assert_int_equal(rows_where(rows, COL_KERNEL, k->name).count, 2);
        assert_contains(roofline, k->name);
    }
    assert_contains(file_text("k/figures/k-bandwidth.svg"), "Working set");
}

TEST(lists_multiply) {
    const result_table rows =
        printed_rows(QUICK "--kernel dot,red-o2 --grid 40x20 --precision double --threads 1,2 "
                           "--isa generic,plain --block 32,64");
    assert_int_equal(
        group_by(rows, COLUMNS(COL_KERNEL, COL_THREADS, COL_ISA, COL_BLOCK)).keys.count, 16);
}

TEST(likwid_bench_measures_the_roofs_where_it_is_installed) {
    put_file("likwid-bench", "#!/bin/sh\ngrep Cpus_allowed: /proc/self/status > cpus\nprintf "
                             "'MFlops/s:\\t\\t30000\\nMByte/s:\\t\\t10000\\n'\n");
    const result_row row =
        printed_rows("chmod +x likwid-bench; OMP_PROC_BIND=close PATH=$PWD:$PATH "
                     "helmbench kernels --kernel scale "
                     "--grid 40x20 --precision single --threads 1")
            .rows[0];
    assert_string_equal(row_text(&row, COL_ROOF_SOURCE), "likwid-bench");
    assert_string_equal(file_text("cpus"), output_of("grep Cpus_allowed: /proc/self/status"));
    assert_close(row_number(&row, COL_LOAD_GBS), 10);
    assert_close(row_number(&row, COL_ROOF_GBS), 15); // a copy, with its write-allocate
    assert_close(row_number(&row, COL_ROOF_GFLOPS), 60);
}

TEST(markers_wrap_kernels_and_phases) {
#ifndef HB_WITH_LIKWID
    skip();
#endif
    const char *const mocked =
        format("ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 LIKWID_FILEPATH=marks "
               "LD_PRELOAD=%s/likwid.so",
               folder_of(own_path()));
    const result_row row =
        printed_rows(
            format("%s " QUICK "--kernel dot --grid 40x20 --precision double --threads 2", mocked))
            .rows[0];
    assert_string_equal(file_text("marks"), "dot_double_L1\ndot_double_L1\nclosed\n");
    assert_close(row_number(&row, COL_COUNTED_FLOPS) / row_number(&row, COL_COUNTED_BYTES), 3);
    output_of(format(
        "%s helmbench solve --problem mp2b --k 10 --grid 33x33 --precond apd --threads 2", mocked));
    const list phases = split("operator smoother transfer coarse ortho closed", " ");
    for (size_t i = 0; i < phases.count; i++)
        assert_contains(file_text("marks"), phases.items[i]);
}

TEST(bad_input_gets_one_message) {
    assert_refused(QUICK "--kernel helmholz", "did you mean 'helmholtz'");
    assert_refused(QUICK "--threads 1,x", "whole number");
    assert_refused(QUICK "--grid 64x64", "odd sizes");
    assert_refused(QUICK "--grid 999999x999999", "GB of memory");
    assert_refused(QUICK "--grid 65x65 --sweep", "give only one");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_counts_and_rates_follow_the_formulas),
        cmocka_unit_test(every_kernel_is_checked_timed_and_drawn),
        cmocka_unit_test(lists_multiply),
        cmocka_unit_test(likwid_bench_measures_the_roofs_where_it_is_installed),
        cmocka_unit_test(markers_wrap_kernels_and_phases),
        cmocka_unit_test(bad_input_gets_one_message),
    };
    return cmocka_run_group_tests_name("kernels command", tests, enter_scratch_folder,
                                       leave_scratch_folder);
}
