// `helmbench reproduce`: the verdicts on our counts against the paper's.
#include "tests/rows.h"

static result_row verdict_on(const char *folder, const char *table_name, const char *coarse_op) {
    const result_table all = file_rows(format("%s/verdicts.csv", folder));
    return rows_where(rows_where(all, COL_TABLE, table_name), COL_COARSE_OP, coarse_op).rows[0];
}

TEST(a_shipped_table_is_reproduced_and_a_wrong_count_fails) {
    output_of("helmbench run \"$SOURCE/jobs/low-order-mp2b.sweep\" --size quick --out paper");
    assert_contains(output_of("helmbench reproduce paper"), "3 of 3 outer counts");
    const result_row run = verdict_on("paper", "low-order-mp2b", "red-o2");
    assert_string_equal(row_text(&run, COL_PUBLISHED_ITERATIONS), "20");
    assert_string_equal(row_text(&run, COL_VERDICT), "ok");
    assert_string_equal(row_text(&run, COL_COARSE_VERDICT), "ok");
    const result_row missing = verdict_on("paper", "apd-marmousi", "red-glk2");
    assert_string_equal(row_text(&missing, COL_VERDICT), "not run");

    const result_table rows = file_rows("paper/low-order-mp2b.csv");
    row_set(&rows.rows[1], COL_ITERATIONS, "24");
    put_file("paper/low-order-mp2b.csv", table_text(rows));
    const process_result wrong = shell("helmbench reproduce paper");
    assert_exit(wrong, 1);
    assert_contains(wrong.out, "20   24 DIFFERS");
}

TEST(other_settings_do_not_count) {
    output_of("mkdir ours && helmbench solve --problem mp2b --grid 65x65 --k 40 --precond apd "
              "--krylov gmres --coarse-tol 1e-12 --coarse-scaling consistent --csv ours/r.csv");
    assert_refused("helmbench reproduce ours", "no results with the paper's settings");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shipped_table_is_reproduced_and_a_wrong_count_fails),
        cmocka_unit_test(other_settings_do_not_count),
    };
    return run_group("reproduce command", tests, enter_scratch_folder, leave_scratch_folder);
}
