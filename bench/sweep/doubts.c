// What a user should know of a campaign's times before trusting them.
#include "bench/sweep/doubts.h"

#include "bench/results/noise.h"

run_list noisy_cases(const campaign *c, result_table rows) {
    const groups cases = group_by(rows, COLUMNS(COL_CASE));
    run_list noisy = {0};
    for (size_t i = 0; i < cases.keys.count; i++) {
        if (!is_noisy(cases.tables[i]))
            continue;
        size_t last = c->runs.count - 1;
        while (!row_is(cases.tables[i].rows, COL_CASE, c->runs.items[last].case_hash))
            last--;
        run_list_add(&noisy, c->runs.items[last]);
    }
    return noisy;
}

void print_doubts(const campaign *c, result_table rows) {
    const column_set variables = run_list_variables(c->runs);
    const groups cases = group_by(rows, COLUMNS(COL_CASE));
    const run_list noisy = noisy_cases(c, rows);
    for (const planned_run *run = noisy.items; run < noisy.items + noisy.count; run++) {
        const result_table repeats = group_with(&cases, run->case_hash);
        const summary time = summarise(rows_that(repeats, is_trusted), COL_TOTAL_S);
        printf("  noisy   %s: uncertain by %.0f%%; %zu repeats took %.3g to %.3g s with set-up\n",
               run_description(run, variables), 100 * case_noise(repeats), time.count, time.least,
               time.greatest);
    }
    if (count_builds(rows) > 1)
        printf(
            "  mixed   the runs are from %zu builds; the columns 'commit' and 'build' say which\n",
            count_builds(rows));
}
