// `helmbench compare`: the times of matching cases in two files of results.
#include "bench/commands.h"
#include "bench/plot/figure.h"
#include "bench/results/file.h"
#include "bench/results/noise.h"

#include <math.h>

static const double DEFAULT_THRESHOLD = 0.05;

static const option compare_options[] = {
    {"threshold", VALUE_REAL, 0, "F",
     .help = "the least slowdown that counts, as a fraction (0.05)"},
    {.name = NULL},
};

typedef enum { FASTER, SAME, NOISY, SLOWER, BROKEN, MISSING, UNSCORED, VERDICTS } verdict;

static const struct {
    const char *of_a_case, *of_a_count;
} verdict_words[VERDICTS] = {[FASTER] = {"faster", "faster"},
                             [SAME] = {"same", "the same"},
                             [NOISY] = {"inconclusive", "inconclusive"},
                             [SLOWER] = {"SLOWER", "slower"},
                             [BROKEN] = {"FAILS NOW", "newly failing"},
                             [MISSING] = {"MISSING", "missing"},
                             [UNSCORED] = {"no score", "without an old score"}};

// False for a choice that only follows the other settings, as a method's default does.
static bool tells_cases_apart(result_table rows, column_set settings, column choice) {
    const column_set given = columns_without(settings, columns_in_role(MACHINE_CHOICE, BOTH));
    return count_groups(rows, columns_joined(given, COLUMNS(choice))) > count_groups(rows, given);
}

// Paths, and settings that a machine or a release chooses, count only if a file varies them.
static column_set matching_columns(const result_table files[2], results_kind kind) {
    column_set all = telling_candidates(COLUMNS(COL_LABEL, COL_CPU));
    if (kind == KERNELS)
        all = columns_joined(
            COLUMNS(COL_KERNEL, COL_PRECISION, COL_NX, COL_NZ, COL_RANKS, COL_THREADS),
            case_columns(KERNELS));
    column_set columns = {0};
    for (const column *c = all.items; *c; c++) {
        const bool chosen = column_specs[*c].role == MACHINE_CHOICE;
        const bool local = chosen || column_specs[*c].is_path;
        bool varied = false;
        bool present = true;
        for (int side = 0; side < 2; side++) {
            const result_table scored = rows_that(files[side], has_score);
            if (chosen ? tells_cases_apart(scored, all, *c) : varies(scored, COLUMNS(*c)))
                varied = true;
            present = present && row_has_column(files[side].rows, *c);
        }
        if (present && (varied || !local))
            columns_add(&columns, *c);
    }
    return columns;
}

// A kernel's row stands for its samples.
static estimate time_of(result_table rows, results_kind kind) {
    const result_table scored = rows_that(rows, has_score);
    estimate time = estimate_time(rows, time_column(kind));
    if (kind == KERNELS && time.count == 1 && row_number(scored.rows, COL_REPEATS) > 1) {
        time.count = (size_t)row_number(scored.rows, COL_REPEATS);
        time.low = row_number(scored.rows, COL_MIN_SECONDS);
        time.high = 2 * time.median - time.low;
    }
    return time;
}

// A time that was measured once is taken to be all but noisy.
static double assumed_noise(estimate time) {
    return time.count > 1 ? noise_of(time) : NOISE_LIMIT;
}

// A change is real if it passes the threshold and the noise, and the intervals do not overlap. Only
// quiet times can show that there is none.
static verdict judge_times(estimate old, estimate new, double threshold) {
    const double change = fmax(new.median / old.median, old.median / new.median) - 1;
    if (change <= threshold)
        return fmax(assumed_noise(old), assumed_noise(new)) > NOISE_LIMIT ? NOISY : SAME;
    if (change <= assumed_noise(old) + assumed_noise(new))
        return NOISY;
    if (old.high < new.low)
        return SLOWER;
    return old.low > new.high ? FASTER : NOISY;
}

static bool any_failed(result_table rows) {
    return rows_that(rows, has_failed).count > 0;
}

static verdict compare_case(result_table before, result_table after, results_kind kind,
                            double threshold) {
    const estimate old = time_of(before, kind);
    const estimate new = time_of(after, kind);
    verdict v = UNSCORED;
    if (old.count > 0 && any_failed(after) && !any_failed(before))
        v = BROKEN;
    else if (after.count == 0 || (old.count > 0 && new.count == 0))
        v = MISSING;
    else if (old.count > 0)
        v = judge_times(old, new, threshold);
    if (old.count > 0 && new.count > 0)
        printf("%12.4g %12.4g %7.2f %5.0f%%", old.median, new.median, new.median / old.median,
               100 * (assumed_noise(old) + assumed_noise(new)));
    else
        printf("%12s %12s %7s %6s", old.count ? format("%.4g", old.median) : "-",
               new.count ? format("%.4g", new.median) : "-", "-", "-");
    printf("  %-12s ", verdict_words[v].of_a_case);
    return v;
}

static hb_status conclude(const size_t counts[VERDICTS], size_t cases, hb_message *message) {
    for (verdict v = 0; v < VERDICTS; v++)
        printf("%zu %s%s", counts[v], verdict_words[v].of_a_count, v + 1 < VERDICTS ? ", " : "\n");
    if (counts[NOISY] > 0)
        puts("An inconclusive case is too noisy to tell; measure it with more repeats, or on a "
             "quieter machine.");
    if (counts[SLOWER] + counts[BROKEN] > 0)
        return FAIL(message, HB_FAILED, "regression in %zu of %zu cases",
                    counts[SLOWER] + counts[BROKEN], cases);
    if (counts[MISSING] > 0)
        return FAIL(message, HB_FAILED,
                    "%zu of %zu cases are missing from the new file, or have no score there; "
                    "finish its sweep, on enough cores",
                    counts[MISSING], cases);
    if (counts[UNSCORED] == cases)
        return FAIL(message, HB_FAILED,
                    "no case has a score in both files, so nothing was compared; a score needs "
                    "a passed check, on cores of its own");
    return HB_OK;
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
            return REFUSE(message,
                          "'%s' holds no results%s; give two files of solves, or two of kernels",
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
    size_t counts[VERDICTS] = {0};
    const char *const time = kinds[0] == KERNELS ? "s a call" : "total s";
    printf("old %8s new %8s %7s %6s  %-12s case\n", time, time, "new/old", "noise", "verdict");
    for (size_t i = 0; i < cases.keys.count; i++) {
        const char *const key = cases.keys.items[i];
        counts[compare_case(group_with(&before, key), group_with(&after, key), kinds[0],
                            threshold)]++;
        puts(describe_row(cases.tables[i].rows, telling));
    }
    return conclude(counts, cases.keys.count, message);
}

const command compare_command = {.name = "compare",
                                 .operands = "OLD.csv NEW.csv [options]",
                                 .summary =
                                     "Compare two files of results, and fail on a regression",
                                 .options = compare_options,
                                 .least_operands = 2,
                                 .most_operands = 2,
                                 .run = compare};
