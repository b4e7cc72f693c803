// Long surveys: their progress, what they keep as they go, and resuming them.
#include "tests/rows.h"

#include "bench/model/raster.h"
#include "bench/text/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SURVEY                                                                                     \
    "--model v.txt --spacing 100 --axes zx --freq 16 --scheme five-point --grid 17x17 --threads "  \
    "1 "                                                                                           \
    "--sources s.txt --receivers r.txt "
#define SOLVE "helmbench solve " SURVEY

enum { SOURCES = 6, RECEIVERS = 3, NODES = 17 * 17 };

static void enter_survey(const char *folder) {
    output_of("rm -rf ./*.partial t.* u.* row.csv");
    put_file("v.txt", "2000 2000 2000\n2000 2500 2000\n3000 3000 3000\n");
    put_file("s.txt", "name x(m) z(m) amplitude\n=A 25 25 1\nB 50 25 -2\nC 75 25 1\nD 100 25 0.5\n"
                      "E 125 25 1\nF 150 25 3\n");
    put_file("r.txt", "x(m) z(m)\n0 0\n100 150\n200 50\n");
    assert_int_equal(make_folder(folder, &(hb_message){{0}}), HB_OK);
}

// The first source is stored before its picture is drawn. So a gnuplot that kills its caller
// strikes at a known point, whatever the machine's speed. It runs `first` before that.
static void kill_at_the_picture(const char *arguments, const char *first) {
    put_file("killer/gnuplot", format("#!/bin/sh\ncase \"$*\" in *TERMINALS*) echo svg >&2; exit;; "
                                      "esac\n%s\nkill -KILL $PPID\n",
                                      first));
    const process_result killed = shell("chmod +x killer/gnuplot; PATH=$PWD/killer:$PATH " SOLVE
                                        "%s --plot u.svg; echo ended $?",
                                        arguments);
    assert_contains(killed.out, "ended 137");
}

// Lets the folder look as if the kill had come while the log's next line was being written.
static void tear_the_log(const char *folder) {
    output_of(format("printf '2,4752,93' >> %s/done.csv", folder));
}

static void assert_near(const double complex *u, const double complex *v, size_t count) {
    double difference = 0;
    double size = 0;
    for (size_t i = 0; i < count; i++) {
        difference = fmax(difference, cabs(u[i] - v[i]));
        size = fmax(size, cabs(v[i]));
    }
    // Both runs are solved to 1e-10, and another number of ranks rounds otherwise.
    assert_at_most(difference / size, 1e-8, "the values");
}

TEST(a_killed_survey_resumes_on_other_ranks_and_ends_as_an_unbroken_one) {
    enter_survey("killer");
    const char *const options = "--tol 1e-10 --reference-ppw 12";
    const result_row whole =
        solved(1, format(SURVEY "%s --traces whole.npy --output whole-u.npy", options));
    const double complex *const traces = read_wavefield("whole.npy", "(6, 3)", 18);
    const double complex *const fields =
        read_wavefield("whole-u.npy", "(6, 17, 17)", (size_t)SOURCES * NODES);
    const char *const files = format("%s --traces t.npy --output u.npy", options);
    put_file("t.npy", "old");
    kill_at_the_picture(files, "");
    assert_string_equal(file_text("t.npy"), "old");
    assert_memory_equal(read_wavefield("t.npy.partial/traces.npy", "(1, 3)", RECEIVERS), traces,
                        RECEIVERS * sizeof *traces);
    assert_memory_equal(read_wavefield("u.npy.partial/fields.npy", "(1, 17, 17)", NODES), fields,
                        NODES * sizeof *fields);
    tear_the_log("u.npy.partial");
    output_of("echo torn >> t.npy.partial/traces.npy");

    const char *const said = output_of(
        format("mpirun -np 3 " SOLVE "%s --plot u.svg --history h.csv --csv row.csv", files));
    assert_contains(said, "resuming at source 2 of 6");
    assert_contains(said, "\nsource 2 of 6: ");
    assert_contains(said, " s left\n");
    assert_near(read_wavefield("t.npy", "(6, 3)", 18), traces, 18);
    assert_near(read_wavefield("u.npy", "(6, 17, 17)", (size_t)SOURCES * NODES), fields,
                (size_t)SOURCES * NODES);
    assert_int_equal(files_in(".", ".partial").count, 0);
    assert_contains(file_text("u.svg"), "<svg");
    const result_table history = file_rows("h.csv");
    assert_string_equal(row_text(history.rows, COL_SOURCE), "2");
    assert_string_equal(row_text(&history.rows[history.count - 1], COL_SOURCE), "6");
    const result_row *const row = file_rows("row.csv").rows;
    assert_true(passed_check(row) && !row_has_value(row, COL_TOTAL_S));
    assert_contains(row_text(row, COL_WARNING), "resumed at source 2");
    // The first has nine decimals, and the second six digits.
    assert_at_most(fabs(row_number(row, COL_FINGERPRINT) - row_number(&whole, COL_FINGERPRINT)),
                   1e-7, "fingerprint");
    assert_at_most(fabs(row_number(row, COL_FIELD_ERROR) / row_number(&whole, COL_FIELD_ERROR) - 1),
                   1e-4, "field error");
}

TEST(kept_work_is_never_mixed_with_another_survey_or_another_run) {
    static const char *const cases[][3] = {
        {"", "--freq 15", "frequency (16 there, 15 here)"},
        {"", "--tol 1e-3", "tolerance"},
        {"", "--precond cslp", "precond (dissection there, cslp here)"},
        {"sed s/2500/2501/ v.txt > p", "--model p", "differs in its medium;"},
        {"sed s/150/160/ s.txt > p", "--sources p", "source positions"},
        {"sed s/0.5/0.6/ s.txt > p", "--sources p", "amplitudes"},
        {"sed s/150/160/ r.txt > p", "--receivers p", "receiver positions"}};
    enter_survey("killer");
    kill_at_the_picture("--precond dissection --traces t.csv",
                        "env -i PATH=$PATH HOME=$HOME " SOLVE "--traces t.csv 2> second");
    assert_contains(file_text("second"), "another run is writing 't.csv'");
    const char *const kept = output_of("cat t.csv.partial/*");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(format("%s\n" SOLVE "--traces t.csv %s", cases[i][0], cases[i][1]),
                       cases[i][2]);
    assert_string_equal(output_of("cat t.csv.partial/*"), kept);
}

// The formats are those of the manual, which later releases must go on reading.
TEST(a_folder_of_format_1_resumes_with_its_method_and_its_verdict) {
    enter_survey("t.csv.partial");
    put_file("s.txt", "x(m) z(m)\n50 25\n100 25\n");
    put_file("r.txt", "x(m) z(m)\n0 0\n");
    put_file(
        "t.csv.partial/survey.txt",
        "format = 1\ncontent = traces.csv\nproblem = own model\n"
        "frequency = 16\ntop = absorbing\nq = none\n"
        "scheme = five-point\nprecond = dissection\ntolerance = 1e-06\n"
        "grid = 17x17\nspacing = 12.5\norigin = 0,0\n"
        "source count = 2\nsource positions = checksum b4e4cbce0f8ba395\namplitudes = none\n"
        "receiver count = 1\nreceiver positions = checksum 81d23fd7003c2305\nsource names = none\n"
        "receiver names = none\nmedium = checksum f1b1ae988165faf9\nlayer = none, 0 to 0 cells\n");
    put_file("t.csv.partial/traces.csv",
             "source,receiver,source_x,source_z,receiver_x,receiver_z,re,im\n1,1,50,25,0,0,7,8\n");
    put_file("t.csv.partial/done.csv",
             "source,begin,end,checksum,iterations,cycles,residual,allowed_residual,check,"
             "projection,square\n1,62,80,0xbbf7cd6d0f6f516,99,99,2e-6,1e-6,failed,1,1\n");
    const process_result resumed = shell(SOLVE "--traces t.csv --csv row.csv");
    assert_exit(resumed, 1);
    assert_contains(resumed.err, "source 1 failed its check");
    assert_contains(file_text("t.csv"), "\n1,1,50,25,0,0,7,8\n2,1,100,25,0,0,");
    const result_row *const row = file_rows("row.csv").rows;
    assert_string_equal(row_text(row, COL_PRECOND), "dissection");
    assert_string_equal(row_text(row, COL_ITERATIONS), "99");
    assert_true(failed_check(row));
}

// A limit on the size of files stops the writing in the middle of a source.
TEST(a_full_disk_loses_no_source_and_groups_of_sources_keep_their_places) {
    enum { MANY = 17000 }; // receivers, for which a group is 32 sources
    enter_survey(".");
    output_of("seq -f '%g 25' 5 5 200 > s.txt; yes '100 150' | head -16999 > r.txt; "
              "echo 200 50 >> r.txt");
    const process_result full = shell("prlimit --fsize=1048576 " SOLVE "--traces t.npy");
    assert_exit(full, 1);
    assert_contains(full.err, "free some space and try again. 't.npy.partial' keeps 3 of the 40");
    // A crash of the node may lose bytes that the log names.
    output_of("printf lost | dd of=t.npy.partial/traces.npy bs=1 seek=600000 conv=notrunc");
    const process_result resumed = shell(SOLVE "--traces t.npy --output u.npy");
    assert_exit(resumed, 0);
    assert_contains(resumed.err, "changed from source 3 on");
    assert_at_most((double)split(resumed.out, "\n").count, 70, "lines for 40 sources");
    const double complex *const traces = read_wavefield("t.npy", "(40, 17000)", (size_t)40 * MANY);
    const double complex *const u = read_wavefield("u.npy", "(40, 17, 17)", (size_t)40 * NODES);
    for (size_t i = 0; i < 40; i++) {
        assert_near(&traces[i * MANY + 3492], &u[i * NODES + 212], 1); // node 8 of row 12
        assert_near(&traces[i * MANY + MANY - 1], &u[i * NODES + 84], 1);
    }
}

TEST(a_source_that_fails_is_named_and_the_mended_command_gives_the_same_bytes) {
    enter_survey("killer");
    output_of(SOLVE "--precond cslp --traces whole.csv --output whole.vti");
    const char *const files = "--precond cslp --traces t.csv --output u.vti";
    kill_at_the_picture(files, "");
    const process_result failed = shell(SOLVE "%s --max-iter 1", files);
    assert_exit(failed, 1);
    assert_contains(failed.err, "source 2 of 6: no convergence");
    assert_contains(failed.err, "keep 1 of the 6 sources");
    csv_file text;
    assert_int_equal(
        csv_parse("t", file_text("t.csv.partial/traces.csv"), &text, &(hb_message){{0}}), HB_OK);
    assert_int_equal(text.count, RECEIVERS);

    // A resumed run draws last, so this kill comes after the last source. The traces are then put
    // in place, as if it had come between the two files.
    kill_at_the_picture(files, "");
    output_of("mv t.csv.partial/traces.csv t.csv");
    assert_contains(output_of(format(SOLVE "%s", files)), "resuming at source 6 of 6");
    output_of("cmp t.csv whole.csv && cmp u.vti whole.vti");
    assert_int_equal(files_in(".", ".partial").count, 0);
}

static void assert_vti_holds(const char *path, const char *geometry, const double complex *u,
                             size_t sources, size_t nodes) {
    file_mapping file = {0};
    assert_int_equal(mapping_open(path, &file, &(hb_message){{0}}), HB_OK);
    const char *const bytes = (const char *)file.bytes;
    const char *const mark = memmem(bytes, file.length, "\"raw\">\n_", 8);
    assert_non_null(mark);
    const char *const header = trimmed(bytes, (size_t)(mark - bytes));
    assert_contains(header, geometry);
    assert_contains(header, "header_type=\"UInt64\"");
    const char *at = mark + 8;
    for (size_t array = 0; array < 2 * sources; array++) {
        assert_contains(header,
                        format("Name=\"%s%s\" format=\"appended\" offset=\"%td\"",
                               array % 2 ? "im" : "re",
                               sources > 1 ? format("_%zu", array / 2 + 1) : "", at - mark - 8));
        assert_memory_equal(at, &(uint64_t){8 * nodes}, 8);
        at += 8;
        for (size_t i = 0; i < nodes; i++, at += 8)
            assert_memory_equal(at, (const double *)&u[array / 2 * nodes + i] + array % 2, 8);
    }
    assert_string_equal(trimmed(at, file.length - (size_t)(at - bytes)),
                        "</AppendedData>\n</VTKFile>");
}

TEST(a_vti_file_has_the_origin_the_spacing_and_the_values_of_the_npy) {
    enter_survey(".");
    const char *const flat = "--model v.txt --spacing 100 --axes zx --freq 16 --scheme five-point "
                             "--grid 17x17 --threads 1 --origin 512000.5,-20 --output";
    solved(1, format("%s u.npy", flat));
    solved(1, format("%s u.VTI", flat));
    assert_vti_holds(
        "u.VTI",
        "WholeExtent=\"0 16 0 0 0 16\" Origin=\"512000.5 0 -20\" Spacing=\"12.5 12.5 12.5\"",
        read_wavefield("u.npy", "(17, 17)", NODES), 1, NODES);
    const char *const cube = "--problem mp2b --grid 9x9x9 --k 4 --threads 1 --source 0.25,0.5,0.75 "
                             "--source 0.5,0.125,0.5 --output";
    solved(4, format("%s u.npy", cube));
    solved(4, format("%s u.vti", cube));
    assert_vti_holds("u.vti",
                     "WholeExtent=\"0 8 0 8 0 8\" Origin=\"0 0 0\" Spacing=\"0.125 0.125 0.125\"",
                     read_wavefield("u.npy", "(2, 9, 9, 9)", 1458), 2, 729);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_killed_survey_resumes_on_other_ranks_and_ends_as_an_unbroken_one),
        cmocka_unit_test(kept_work_is_never_mixed_with_another_survey_or_another_run),
        cmocka_unit_test(a_folder_of_format_1_resumes_with_its_method_and_its_verdict),
        cmocka_unit_test(a_full_disk_loses_no_source_and_groups_of_sources_keep_their_places),
        cmocka_unit_test(a_source_that_fails_is_named_and_the_mended_command_gives_the_same_bytes),
        cmocka_unit_test(a_vti_file_has_the_origin_the_spacing_and_the_values_of_the_npy),
    };
    return run_group("resume command", tests, enter_scratch_folder, leave_scratch_folder);
}
