// `helmbench compare`: the times of matching cases in two files of results.
#include "bench/commands.h"
#include "bench/plot/figure.h"
#include "bench/results.h"
#include "bench/solve/settings.h"

#include <math.h>

static const double DEFAULT_THRESHOLD = 0.05;

// The noise that a time measured only once is taken to have.
static const double LONE_NOISE = 0.1;

static const option compare_options[] = {
    {"threshold", OPTION_REAL, 0, "F",
     .help = "the least slowdown that counts, as a fraction (0.05)"},
    {.name = NULL},
};

typedef enum { SAME, FASTER, SLOWER, BROKEN, UNMATCHED, VERDICTS } verdict;

// Settings that a machine or a release chooses tell cases apart only if a file varies them.
static list matching_columns(const table files[2], results_kind kind) {
    const list chosen = split("isa block gather model", " ");
    const list all = kind == KERNEL_RESULTS
                         ? split("kernel precision nx nz ranks threads isa block", " ")
                         : telling_candidates("label cpu");
    list columns = {0};
    for (size_t i = 0; i < all.count; i++) {
        const char *const name = all.items[i];
        bool varied = false;
        bool present = true;
        for (int side = 0; side < 2; side++) {
            varied = varied || varying_columns(scored_rows(files[side]), split(name, "")).count > 0;
            present = present && list_has(files[side].rows[0].names, name);
        }
        if (present && (varied || !list_has(chosen, name)))
            list_add(&columns, name);
    }
    return columns;
}

// The scored times of a case. A kernel's row stands for its samples.
static summary times_of(table rows, results_kind kind) {
    const table scored = scored_rows(rows);
    summary s = summarise(scored, kind == KERNEL_RESULTS ? "seconds" : "total_s");
    if (kind == KERNEL_RESULTS && s.count == 1 && record_number(scored.rows, "repeats") > 1) {
        s.count = (size_t)record_number(scored.rows, "repeats");
        s.least = record_number(scored.rows, "min_seconds");
        s.greatest = 2 * s.median - s.least;
    }
    return s;
}

static double noise_of(summary s) {
    return s.count > 1 ? (s.greatest - s.least) / 2 / s.median : LONE_NOISE;
}

static bool has_failed(table rows) {
    for (const record *row = rows.rows; row < rows.rows + rows.count; row++)
        if (!record_is(row, "status", "skipped") && !passed_check(row))
            return true;
    return false;
}

// A change is real if it passes the threshold and the noise, and no repeats overlap.
static verdict compare_case(table before, table after, results_kind kind, double threshold) {
    static const char *const words[VERDICTS] = {"same", "faster", "SLOWER", "FAILS NOW",
                                                "no score"};
    const summary old = times_of(before, kind);
    const summary new = times_of(after, kind);
    const double ratio = new.median / old.median;
    const double noise = noise_of(old) + noise_of(new);
    const double margin = 1 + fmax(threshold, noise);
    const verdict v = old.count > 0 && has_failed(after) && !has_failed(before) ? BROKEN
                      : old.count == 0 || new.count == 0                        ? UNMATCHED
                      : ratio > margin &&new.least > old.greatest               ? SLOWER
                      : 1 / ratio > margin &&old.least > new.greatest           ? FASTER
                                                                                : SAME;
    if (old.count > 0 && new.count > 0)
        printf("%10.4g %10.4g %7.2f %5.0f%%  %-9s ", old.median, new.median, ratio, 100 * noise,
               words[v]);
    else
        printf("%10s %10s %7s %6s  %-9s ", old.count ? format("%.4g", old.median) : "-",
               new.count ? format("%.4g", new.median) : "-", "-", "-", words[v]);
    return v;
}

static hb_status compare(list arguments, hb_message *message) {
    double threshold = DEFAULT_THRESHOLD;
    list paths;
    TRY(command_parse(&compare_command, arguments, &threshold, &paths, message));
    table files[2];
    results_kind kinds[2] = {OTHER_TABLE, OTHER_TABLE};
    table both = {0};
    for (int side = 0; side < 2; side++) {
        TRY(results_read(paths.items[side], &files[side], &kinds[side], message));
        if (kinds[side] == OTHER_TABLE || kinds[side] != kinds[0])
            return REFUSE(
                message,
                "'%s' holds no results%s; give two files from 'run', or two from 'kernels'",
                paths.items[side], side ? " of the first file's kind" : "");
        for (record *row = files[side].rows; row < files[side].rows + files[side].count; row++) {
            record_set(row, "side", side ? "new" : "old");
            table_add(&both, *row);
        }
    }
    const list columns = matching_columns(files, kinds[0]);
    const groups cases = group_by(both, columns);
    if (cases.keys.count ==
        group_by(files[0], columns).keys.count + group_by(files[1], columns).keys.count)
        return REFUSE(message,
                      "the files have no case in common; compare two runs of the same sweep");
    const list telling = telling_columns(both, columns);
    int counts[VERDICTS] = {0};
    printf("%10s %10s %7s %6s  %-9s case\n", "old s", "new s", "new/old", "noise", "verdict");
    for (const table *c = cases.tables; c < cases.tables + cases.keys.count; c++) {
        counts[compare_case(rows_where(*c, "side", "old"), rows_where(*c, "side", "new"), kinds[0],
                            threshold)]++;
        puts(describe_row(c->rows, telling.count ? telling : split("problem kernel", " ")));
    }
    printf("%d faster, %d the same, %d slower, %d newly failing, %d without a score in both\n",
           counts[FASTER], counts[SAME], counts[SLOWER], counts[BROKEN], counts[UNMATCHED]);
    if (counts[SLOWER] + counts[BROKEN] > 0)
        return FAIL(message, HB_FAILED, "regression in %d of %zu cases",
                    counts[SLOWER] + counts[BROKEN], cases.keys.count);
    return HB_OK;
}

const command compare_command = {.name = "compare",
                                 .operands = "OLD.csv NEW.csv [options]",
                                 .summary =
                                     "Compare two files of results, and fail on a regression",
                                 .options = {compare_options},
                                 .least_operands = 2,
                                 .most_operands = 2,
                                 .run = compare};
