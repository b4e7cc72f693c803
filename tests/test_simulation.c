// The solver on a simulated cluster: more ranks than this machine could run, on two nodes.
#include "tests/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TEST(simulated_ranks_solve_as_one_does_and_are_labelled) {
    if (!getenv("HELMBENCH_CI") && !is_on_path("helmbench-smpi"))
        skip();
    output_of("helmbench run \"$SOURCE/jobs/cluster.sweep\" --size quick --launcher smpirun "
              "--out out");
    const result_table rows = file_rows("out/cluster-simulated.csv");
    assert_int_equal(rows_where(rows, COL_SIMULATED, "yes").count, 9);
    const groups methods = group_by(rows, COLUMNS(COL_LABEL));
    for (const result_table *m = methods.tables; m < methods.tables + methods.keys.count; m++) {
        const summary iterations = summarise(*m, COL_ITERATIONS);
        const summary fingerprint = summarise(*m, COL_FINGERPRINT);
        assert_at_most(iterations.greatest - iterations.least, 1, "iterations");
        assert_at_most(fingerprint.greatest - fingerprint.least, 1e-5, "field");
        const result_row *const most = rows_where(*m, COL_RANKS, "60").rows;
        assert_string_equal(row_text(most, COL_NODES), "2");
        assert_true(row_number(most, COL_MESSAGES_PER_ITERATION) > 60);
    }

    put_file("real.sweep", "problem = wedge\ngrid = 73x121\nfreq = 2\nfigure = strong\n");
    output_of("helmbench run real.sweep --out out");
    result_table both = file_rows("out/real.csv");
    assert_at_most(
        fabs(row_number(both.rows, COL_FINGERPRINT) - summarise(rows, COL_FINGERPRINT).median),
        1e-5, "field");
    for (size_t i = 0; i < rows.count; i++)
        table_add(&both, rows.rows[i]);
    output_of("mkdir mixed");
    put_file("mixed/both.csv", table_text(both));
    output_of("helmbench plot mixed --format svg");
    assert_contains(file_text("mixed/figures/both-strong-simulated.svg"), "SIMULATED");
    assert_contains(file_text("mixed/figures/both-strong.gp"), "x_ticks = '1'");
    assert_refused("helmbench compare out/real.csv out/cluster-simulated.csv", "no case in common");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simulated_ranks_solve_as_one_does_and_are_labelled)};
    return cmocka_run_group_tests_name("simulation", tests, enter_scratch_folder,
                                       leave_scratch_folder);
}
