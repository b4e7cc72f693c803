// `helmbench kernels`: its counts, its roofs, its markers and its figures. No speed is asserted.
#include "tests/rows.h"

#include "bench/machine/markers.h"
#include "bench/micro/likwid_bench.h"
#include "bench/micro/measure.h"

#include <math.h>
#include <string.h>

#define QUICK "helmbench kernels --repeats 3 --roof builtin "

static void assert_close(double value, double expected) {
    // A row has six digits, which leaves up to 5e-6 in each number.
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
        assert_true(row_number(row, COL_ROOF_GBS) >= row_number(row, COL_STREAM_GBS));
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
    for (const kernel_entry *k = kernel_catalogue(2); k->name; k++) {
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

// It fails for a kernel whose counts are wrong, or that has an operand which the workbench hides.
TEST(a_kernel_s_streams_are_the_operands_that_it_counts) {
    for (const kernel_entry *k = kernel_catalogue(2); k->name; k++) {
        const trial t = {k, hb_backend_find(NULL), HB_SINGLE, HB_DEFAULT_TILE,
                         1, hb_size_2d(321, 201),  1};
        subject s = subject_open(&t, t.backend, 2);
        const stream_set *const sets = subject_streams(&s);
        double values[ACCESSES] = {0};
        for (int thread = 0; thread < 2; thread++)
            for (size_t i = 0; i < sets[thread].count; i++)
                values[sets[thread].items[i].access] +=
                    (double)sets[thread].items[i].bytes / (321.0 * 201 * sizeof(float));
        subject_close(&s);
        // A coarse grid has up to 0.02 more than a quarter of the nodes. A wrong count is off by
        // 0.5 or more.
        assert_at_most(fabs(values[READ] - k->cost.read - 2 * k->cost.read_other), 0.03, k->name);
        assert_at_most(fabs(values[WRITTEN] - k->cost.written - 2 * k->cost.written_other), 0.03,
                       k->name);
        assert_at_most(fabs(values[UPDATED] - k->cost.updated), 0.03, k->name);
    }
}

static size_t count_changed(const char *bytes, size_t count) {
    size_t changed = 0;
    for (size_t i = 0; i < count; i++)
        changed += bytes[i] != 1;
    return changed;
}

TEST(every_order_of_the_streams_moves_the_bytes_that_it_claims) {
    const size_t length = 1U << 16U;
    enum { SHORT_STREAMS = 19 };
    const size_t bytes = (SHORT_STREAMS + 4) * length;
    char *const memory = allocate(bytes + length, 1);
    stream_set set = {0};
    for (size_t i = 0; i < SHORT_STREAMS; i++)
        add_stream(&set,
                   (stream){memory + i * length, (int64_t)length, i == 0 ? UPDATED : WRITTEN});
    add_stream(&set, (stream){memory + SHORT_STREAMS * length, 4 * (int64_t)length, WRITTEN});
    timed_job jobs[STREAM_ORDERS];
    stream_jobs(&set, 1, jobs);
    for (int order = 0; order < STREAM_ORDERS; order++) {
        memset(memory, 1, bytes + length);
        jobs[order].run(jobs[order].data, 1);
        assert_int_equal(count_changed(memory, length) + count_changed(memory + bytes, length), 0);
        const size_t stored = count_changed(memory, bytes) + length;
        // Both are counts of bytes, and agree exactly.
        assert_at_most(fabs(stream_traffic(&jobs[order]) / (2.0 * (double)stored) - 1), 0.001,
                       "claimed");
        // The loops leave out what does not fill their last round, here just under 5%.
        assert_at_most(0.95 * (double)bytes, (double)stored, "stored");
    }
}

TEST(each_thread_has_a_block_of_its_own_in_its_own_caches) {
    const result_table rows =
        printed_rows(QUICK "--kernel dot --level L1,L2 --precision double --threads 2");
    assert_int_equal(rows.count, 2);
    for (size_t i = 0; i < rows.count; i++) {
        const result_row *const row = &rows.rows[i];
        assert_string_equal(row_text(row, COL_LEVEL), level_names[i]);
        assert_close(row_number(row, COL_FLOPS),
                     2 * row_number(row, COL_NX) * row_number(row, COL_NZ) * 8);
    }
    assert_contains(output_of(QUICK "--kernel dot --level L1 --precision double"), " 0:00\n");
}

// A command with a likwid-bench that logs its runs, and reports so many MByte/s and MFlops/s.
static const char *with_likwid_bench(const char *rate, const char *more_output) {
    put_file("likwid-bench",
             format("#!/bin/sh\n[ $1 = -a ] && exec printf '%%s - a test\\n' load copy peakflops\n"
                    "echo $* $(grep Cpus_allowed_list /proc/self/status | cut -f2) >> runs\n"
                    "printf 'MFlops/s:\\t\\t%s\\nMByte/s:\\t\\t%s\\n%s'\n",
                    rate, rate, more_output));
    return "chmod +x likwid-bench; PATH=$PWD:$PATH helmbench kernels --kernel scale --grid 40x20 "
           "--precision single --threads 1 --repeats 3";
}

TEST(the_roof_is_the_better_of_likwid_s_figure_and_the_kernel_s_streams) {
    const result_row high = printed_rows(with_likwid_bench("1e9", "")).rows[0];
    assert_string_equal(row_text(&high, COL_ROOF_SOURCE), "likwid-bench");
    assert_close(row_number(&high, COL_LOAD_GBS), 1e6);
    assert_close(row_number(&high, COL_ROOF_GBS), 1.5e6); // a copy, with its write-allocate
    assert_close(row_number(&high, COL_ROOF_GFLOPS), 2e6);
    const result_row low = printed_rows(with_likwid_bench("1e-3", "")).rows[0];
    assert_close(row_number(&low, COL_ROOF_GBS), row_number(&low, COL_STREAM_GBS));
}

TEST(likwid_bench_runs_on_the_kernel_s_cores_with_local_pages) {
    const char *const elsewhere = "Group: 0 Thread 0 Global Thread 0 running on hwthread 1023";
    const process_result result = shell("rm -f runs; %s", with_likwid_bench("1", elsewhere));
    assert_exit(result, 1);
    assert_contains(result.err, "it ran on cpus 1023");
    assert_contains(file_text("runs"), " -W N:");
    cpu_set_t usable = usable_processors();
    const sharing cores = read_cores(SYSTEM_PROCESSORS);
    assert_contains(file_text("runs"),
                    format("kB:1 %s\n", processors_text(one_processor_each(
                                            &cores, (team_binding){&usable, 1}))));
}

TEST(likwid_bench_is_asked_only_for_tests_that_it_has) {
    const char *const arm = "daxpy - \ndaxpy_sve512 - \nload - \nload_neon - \npeakflops - \n"
                            "peakflops_neon - \npeakflops_neon_fma - \n";
    assert_string_equal(likwid_test(arm, LOAD_LOOP, "generic"), "load_neon");
    assert_string_equal(likwid_test(arm, AXPY_LOOP, "generic"), "daxpy");
    assert_string_equal(likwid_test(arm, PEAK_LOOP, "generic"), "peakflops_neon_fma");
    assert_null(likwid_test(arm, DOT_LOOP, "generic"));
    const char *const x86 = "daxpy - \ndaxpy_avx - \ndaxpy_avx512_fma - \ndaxpy_avx_fma - \n"
                            "daxpy_sse - \ndaxpy_sse_fma - \n";
    assert_string_equal(likwid_test(x86, AXPY_LOOP, "avx512"), "daxpy_avx512_fma");
    assert_string_equal(likwid_test(x86, AXPY_LOOP, "avx2"), "daxpy_avx_fma");
    assert_string_equal(likwid_test(x86, AXPY_LOOP, "generic"), "daxpy_sse");
}

// In a group's file a metric is a name and then, as the last word, a formula.
static list metrics_in(const char *path) {
    return split(output_of(format("sed -En '/^METRICS/,/^LONG/s/\\s+\\S+\\s*$//p' %s", path)),
                 "\n");
}

TEST(the_counts_are_found_in_likwid_s_own_groups) {
    const list files = split(shell("ls $(dirname $(command -v likwid-perfctr))/../share/likwid/"
                                   "perfgroups/*/MEM_[DS]P.txt")
                                 .out,
                             "\n");
    if (files.count == 0)
        skip();
    for (size_t i = 0; i < files.count; i++) {
        const char *const group = stem_of(files.items[i]);
        const list metrics = metrics_in(files.items[i]);
        const bool single = equal(group, "MEM_SP");
        assert_true(flop_metric(group, metrics, single) < metrics.count);
        assert_int_equal(flop_metric(group, metrics, !single), metrics.count);
        assert_true(traffic_metric(metrics) < metrics.count);
    }
    assert_int_equal(traffic_metric(split("Memory data volume (channels 0-3) [GBytes]", "\n")), 1);
}

TEST(markers_wrap_kernels_and_phases) {
#ifndef HB_WITH_LIKWID
    skip();
#endif
    const char *const mocked = format(PRELOADING "LIKWID_FILEPATH=marks "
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
        slow_test(every_kernel_is_checked_timed_and_drawn),
        cmocka_unit_test(lists_multiply),
        cmocka_unit_test(a_kernel_s_streams_are_the_operands_that_it_counts),
        cmocka_unit_test(every_order_of_the_streams_moves_the_bytes_that_it_claims),
        cmocka_unit_test(each_thread_has_a_block_of_its_own_in_its_own_caches),
        cmocka_unit_test(the_roof_is_the_better_of_likwid_s_figure_and_the_kernel_s_streams),
        cmocka_unit_test(likwid_bench_runs_on_the_kernel_s_cores_with_local_pages),
        cmocka_unit_test(likwid_bench_is_asked_only_for_tests_that_it_has),
        cmocka_unit_test(the_counts_are_found_in_likwid_s_own_groups),
        cmocka_unit_test(markers_wrap_kernels_and_phases),
        cmocka_unit_test(bad_input_gets_one_message),
    };
    return run_group("kernels command", tests, enter_scratch_folder, leave_scratch_folder);
}
