// `helmbench kernels`: its counts, its roofs, its markers and its figures. No speed is asserted.
#include "tests/harness.h"

#include "bench/micro/catalogue.h"

#include <math.h>

#define QUICK "helmbench kernels --repeats 3 --roof builtin "

static table measured(const char *command) {
    table rows = {0};
    assert_int_equal(
        csv_parse("output", output_of(format("%s --csv -", command)), &rows, &(hb_message){{0}}),
        HB_OK);
    return rows;
}

static void assert_close(double value, double expected) {
    assert_at_most(fabs(value / expected - 1), 1e-4, "relative error");
}

TEST(the_counts_and_rates_follow_the_formulas) {
    const table rows =
        measured("mpirun -np 2 " QUICK "--kernel helmholtz --grid 101x51 --threads 1");
    assert_int_equal(rows.count, 2);
    for (size_t single = 0; single < 2; single++) {
        const record *const row = &rows.rows[single];
        const double seconds = record_number(row, "seconds");
        assert_close(record_number(row, "flops"), 2 * 101 * 51 * 12);
        assert_close(record_number(row, "bytes"), 2 * 101 * 51 * (single ? 28 : 56));
        assert_close(record_number(row, "gbs"), record_number(row, "bytes") / seconds / 1e9);
        assert_close(record_number(row, "roof_fraction"),
                     fmax(record_number(row, "gbs") / record_number(row, "roof_gbs"),
                          record_number(row, "gflops") / record_number(row, "roof_gflops")));
        assert_true(record_number(row, "min_seconds") <= seconds);
        assert_string_equal(record_get(row, "roof_source"), "builtin");
        assert_string_equal(record_get(row, "counted_flops"), "");
    }
}

TEST(every_kernel_is_checked_timed_and_drawn) {
    output_of("mkdir k && " QUICK "--level L1,L2 --precision single --threads 1 --csv k/k.csv");
    const table rows = rows_where(file_rows("k/k.csv"), "check", "passed");
    output_of("helmbench plot k --format svg");
    const char *const roofline = file_text("k/figures/k-roofline.svg");
    for (const kernel_entry *k = kernel_catalogue(); k->name; k++) {
        assert_int_equal(rows_where(rows, "kernel", k->name).count, 2);
        assert_contains(roofline, k->name);
    }
    assert_contains(file_text("k/figures/k-bandwidth.svg"), "Working set");
}

TEST(lists_multiply) {
    const table rows =
        measured(QUICK "--kernel dot,red-o2 --grid 40x20 --precision double --threads 1,2 "
                       "--isa generic,plain --block 32,64");
    assert_int_equal(group_by(rows, split("kernel threads isa block", " ")).keys.count, 16);
}

TEST(likwid_bench_measures_the_roofs_where_it_is_installed) {
    put_file("likwid-bench", "#!/bin/sh\ngrep Cpus_allowed: /proc/self/status > cpus\nprintf "
                             "'MFlops/s:\\t\\t30000\\nMByte/s:\\t\\t10000\\n'\n");
    const record row = measured("chmod +x likwid-bench; OMP_PROC_BIND=close PATH=$PWD:$PATH "
                                "helmbench kernels --kernel scale "
                                "--grid 40x20 --precision single --threads 1")
                           .rows[0];
    assert_string_equal(record_get(&row, "roof_source"), "likwid-bench");
    assert_string_equal(file_text("cpus"), output_of("grep Cpus_allowed: /proc/self/status"));
    assert_close(record_number(&row, "load_gbs"), 10);
    assert_close(record_number(&row, "roof_gbs"), 15); // a copy, with its write-allocate
    assert_close(record_number(&row, "roof_gflops"), 60);
}

TEST(markers_wrap_kernels_and_phases) {
#ifndef HB_WITH_LIKWID
    skip();
#endif
    const char *const mocked =
        format("ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 LIKWID_FILEPATH=marks "
               "LD_PRELOAD=%s/likwid.so",
               folder_of(own_path()));
    const record row =
        measured(
            format("%s " QUICK "--kernel dot --grid 40x20 --precision double --threads 2", mocked))
            .rows[0];
    assert_string_equal(file_text("marks"), "dot_double_L1\ndot_double_L1\nclosed\n");
    assert_close(record_number(&row, "counted_flops") / record_number(&row, "counted_bytes"), 3);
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
