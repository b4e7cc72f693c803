// `helmbench compare`: the times of matching cases in two files of results.
#include "bench/commands.h"
#include "bench/plot/figure.h"
#include "bench/results/file.h"

#include <math.h>

static const double DEFAULT_THRESHOLD = 0.05;

// The noise that a time measured only once is taken to have.
static const double LONE_NOISE = 0.1;

static const option compare_options[] = {
    {"threshold", VALUE_REAL, 0, "F",
     .help = "the least slowdown that counts, as a fraction (0.05)"},
    {.name = NULL},
};

typedef enum { SAME, FASTER, SLOWER, BROKEN, UNMATCHED, VERDICTS } verdict;

// Settings that a machine or a release chooses tell cases apart only if a file varies them.
static column_set matching_columns(const result_table files[2], results_kind kind) {
    column_set all = telling_candidates(COLUMNS(COL_LABEL, COL_CPU));
    if (kind == KERNELS)
        all = columns_joined(
            COLUMNS(COL_KERNEL, COL_PRECISION, COL_NX, COL_NZ, COL_RANKS, COL_THREADS),
            case_columns(KERNELS));
    column_set columns = {0};
    for (const column *c = all.items; *c; c++) {
        const bool local = column_specs[*c].role == MACHINE_CHOICE || column_specs[*c].is_path;
        bool varied = false;
        bool present = true;
        for (int side = 0; side < 2; side++) {
            varied = varied || varies(rows_that(files[side], has_score), COLUMNS(*c));
            present = present && row_has_column(files[side].rows, *c);
        }
        if (present && (varied || !local))
            columns_add(&columns, *c);
    }
    return columns;
}

// The scored times of a case. A kernel's row stands for its samples.
static summary times_of(result_table rows, results_kind kind) {
    const result_table scored = rows_that(rows, has_score);
    summary s = scored_times(rows, kind);
    if (kind == KERNELS && s.count == 1 && row_number(scored.rows, COL_REPEATS) > 1) {
        s.count = (size_t)row_number(scored.rows, COL_REPEATS);
        s.least = row_number(scored.rows, COL_MIN_SECONDS);
        s.greatest = 2 * s.median - s.least;
    }
    return s;
}

static double noise_of(summary s) {
    return s.count > 1 ? (s.greatest - s.least) / 2 / s.median : LONE_NOISE;
}

static bool has_failed(result_table rows) {
    for (const result_row *row = rows.rows; row < rows.rows + rows.count; row++)
        if (row_status(row) != STATUS_SKIPPED && !passed_check(row))
            return true;
    return false;
}

// A change is real if it passes the threshold and the noise, and no repeats overlap.
static verdict judge_times(summary old, summary new, double threshold) {
    if (old.count == 0 || new.count == 0)
        return UNMATCHED;
    const double margin = 1 + fmax(threshold, noise_of(old) + noise_of(new));
    if (new.median / old.median > margin && old.greatest < new.least)
        return SLOWER;
    if (old.median / new.median > margin && old.least > new.greatest)
        return FASTER;
    return SAME;
}

static verdict compare_case(result_table before, result_table after, results_kind kind,
                            double threshold) {
    static const char *const words[VERDICTS] = {"same", "faster", "SLOWER", "FAILS NOW",
                                                "no score"};
    const summary old = times_of(before, kind);
    const summary new = times_of(after, kind);
    const double ratio = new.median / old.median;
    const double noise = noise_of(old) + noise_of(new);
    const bool broken = old.count > 0 && has_failed(after) && !has_failed(before);
    const verdict v = broken ? BROKEN : judge_times(old, new, threshold);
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
    result_table files[2];
    results_kind kinds[2] = {NEITHER, NEITHER};
    result_table both = {0};
    for (int side = 0; side < 2; side++) {
        TRY(results_read(paths.items[side], &files[side], &kinds[side], message));
        if (kinds[side] == NEITHER || kinds[side] != kinds[0])
            return REFUSE(
                message,
                "'%s' holds no results%s; give two files from 'run', or two from 'kernels'",
                paths.items[side], side ? " of the first file's kind" : "");
        table_extend(&both, files[side]);
    }
    const column_set columns = matching_columns(files, kinds[0]);
    const groups before = group_by(files[0], columns);
    const groups after = group_by(files[1], columns);
    const groups cases = group_by(both, columns);
    if (cases.keys.count == before.keys.count + after.keys.count)
        return REFUSE(message,
                      "the files have no case in common; compare two runs of the same sweep");
    column_set telling = telling_columns(both, columns);
    if (columns_count(telling) == 0)
        telling = COLUMNS(COL_PROBLEM, COL_KERNEL);
    int counts[VERDICTS] = {0};
    printf("%10s %10s %7s %6s  %-9s case\n", "old s", "new s", "new/old", "noise", "verdict");
    for (size_t i = 0; i < cases.keys.count; i++) {
        const char *const key = cases.keys.items[i];
        counts[compare_case(group_with(&before, key), group_with(&after, key), kinds[0],
                            threshold)]++;
        puts(describe_row(cases.tables[i].rows, telling));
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
                                 .options = compare_options,
                                 .least_operands = 2,
                                 .most_operands = 2,
                                 .run = compare};
