// `helmbench plot`, on results that are made up so that the right figures are known.
#include "tests/harness.h"

#include <string.h>

#define HEADER "problem,ranks,threads,status,check,oversubscribed,solve_s,total_s"

static void put_results(const char *folder, const char *text) {
    assert_int_equal(make_folder(folder, &(hb_message){{0}}), HB_OK);
    put_file(format("%s/r.csv", folder), text);
}

TEST(speedup_uses_the_medians_of_rows_that_have_a_score) {
    put_results("s", HEADER "\n"
                            "wedge,2,1,converged,passed,no,8,9\n"
                            "wedge,8,1,converged,passed,no,2,9\n"
                            "wedge,8,1,converged,passed,no,4,9\n"
                            "wedge,8,1,converged,passed,no,16,9\n"
                            "wedge,16,1,converged,passed,yes,1,9\n"
                            "wedge,32,1,converged,failed,no,1,9\n"
                            "wedge,64,1,max-iter,failed,no,1,9\n");
    output_of("helmbench plot s");
    const char *const script = file_text("s/figures/r-strong.gp");
    assert_contains(script, "\n8 4 2 16 2 0.5 4 4 ");
    assert_contains(script, "x_ticks = '2, 8'");
    assert_contains(file_text("s/figures/r-strong.svg"), "Parallel efficiency");
    output_of(
        "cd s/figures && grep -q PNG r-strong.png && grep -q %PDF r-strong.pdf && rm *.pdf && "
        "gnuplot -e \"format='pdf'\" r-strong.gp && grep -q %PDF r-strong.pdf");
}

TEST(a_default_that_follows_the_grid_does_not_split_a_curve) {
    put_results("f", HEADER ",freq,coarse_max_iter,peak_mb,figure\n"
                            "wedge,1,1,converged,passed,no,1,1,10,200,50,frequency\n"
                            "wedge,1,1,converged,passed,no,4,4,20,244,200,frequency\n");
    output_of("helmbench plot f --format svg");
    assert_contains(file_text("f/figures/r-frequency.gp"), "array labels[1]");
}

TEST(labels_and_paths_stay_text) {
    const char *const folder = "a 'b\" $(touch hit) `touch hit`";
    put_results(folder,
                HEADER ",label,title\n"
                       "wedge,1,1,converged,passed,no,2,2,\"''`touch hit` x_1 @m \"\"\\\",<b>&'; "
                       "system('touch hit')\n"
                       "wedge,1,1,converged,passed,no,1,1,'=1+1,<b>&'; system('touch hit')\n");
    output_of(format("helmbench plot %s", shell_word(folder)));
    const char *const drawn = file_text(format("%s/figures/r-times.svg", folder));
    assert_contains(drawn, "`touch hit` x_1 @m");
    assert_contains(drawn, ">=1+1<");
    assert_null(strstr(drawn, "<b>"));
    assert_string_equal(output_of("find . -name hit"), "");
}

TEST(an_edited_script_is_kept) {
    put_results("e", HEADER "\nwedge,1,1,converged,passed,no,2,2\n");
    output_of("helmbench plot e --format svg && helmbench plot e --format svg");
    assert_int_equal(files_in("e/figures", ".gp").count, 1);
    output_of("sed -i 's/Time (s)/Seconds/' e/figures/r-times.gp && helmbench plot e --format svg");
    assert_contains(file_text("e/figures/r-times.edited.gp"), "Seconds");
}

TEST(columns_of_a_user_are_not_taken_for_ours) {
    put_results("u", HEADER ",queue_s,error\nwedge,1,1,converged,passed,no,2,2,long,none\n");
    assert_contains(output_of("helmbench plot u --format svg"), "r-times.svg");
}

TEST(unusable_results_are_refused) {
    assert_refused("helmbench plot nowhere", "no CSV file of results");
    put_results("t", HEADER "\nwedge,1,1,converged,passed,no,fast,2\n");
    assert_refused("helmbench plot t", "r.csv:2: 'fast' in the column 'solve_s'");
    put_results("v", HEADER ",format_version\nwedge,1,1,converged,passed,no,1,2,99\n");
    assert_refused("helmbench plot v", "later helmbench");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speedup_uses_the_medians_of_rows_that_have_a_score),
        cmocka_unit_test(a_default_that_follows_the_grid_does_not_split_a_curve),
        cmocka_unit_test(labels_and_paths_stay_text),
        cmocka_unit_test(an_edited_script_is_kept),
        cmocka_unit_test(columns_of_a_user_are_not_taken_for_ours),
        cmocka_unit_test(unusable_results_are_refused),
    };
    return cmocka_run_group_tests_name("plot command", tests, enter_scratch_folder,
                                       leave_scratch_folder);
}
