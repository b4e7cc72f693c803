// `helmbench reproduce`: our counts beside the published ones, with a verdict for each cell.
#include "bench/commands.h"
#include "bench/embedded.h"
#include "bench/results.h"
#include "bench/text/csv.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <math.h>

// The files in results/published/ that hold solves.
static const char TABLES[] = "low-order-mp2a low-order-mp2b low-order-wedge apd-mp2b apd-wedge "
                             "apd-marmousi time-by-operator coarse-tolerance weak-scaling-gmres "
                             "weak-scaling-gcr appendix";

// What tells cells apart, besides the coarse tolerance. Counts do not depend on the ranks.
static const char SETTINGS[] = "problem grid k freq precond coarse_op coarse_precond krylov";

static const double REQUIRED_SHARE = 0.9;

typedef struct {
    int run, close;
} tally;

static bool has_paper_settings(const record *row) {
    static const char *const settings[][2] = {
        {"coarse_scaling", "paper"}, {"coarse_krylov", "gmres"},
        {"precision", "double"},     {"tol", "1e-6"},
        {"shift", "1+0.5i"},         {"smooth_steps", "1"},
        {"smooth_weight", "0.8"},    {"restart", ""}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        if (!equal(canonical(record_get(row, settings[i][0])), canonical(settings[i][1])))
            return false;
    return true;
}

// Our row for a cell, or NULL. Outside the study of the coarse tolerance, any that is at least as
// tight as the outer one stands in for another such: the paper shows that the outer count is the
// same for them all.
static const record *find_row(const char *name, const record *cell, const groups *ours) {
    const size_t i = list_find(ours->keys, record_key(cell, split(SETTINGS, " ")));
    const double wanted = record_number(cell, "coarse_tol");
    const record *best = NULL;
    int best_score = -1;
    for (size_t j = 0; i < ours->keys.count && j < ours->tables[i].count; j++) {
        const record *const row = &ours->tables[i].rows[j];
        const double used = record_number(row, "coarse_tol");
        const bool stands_in =
            !equal(name, "coarse-tolerance") && fmax(used, wanted) <= record_number(row, "tol");
        const int score = 4 * has_converged(row) +
                          2 * (*record_get(cell, "time_s") && record_is(row, "experiment", name)) +
                          (used == wanted);
        if ((used == wanted || stands_in) && score > best_score) {
            best = row;
            best_score = score;
        }
    }
    return best;
}

// Close means within 2 or within 15%; for a published ">N", at least that close to N from below.
static const char *judge(const char *published, double ours, tally *t) {
    double count = 0;
    if (!parse_number(published + (*published == '>'), &count))
        return "";
    const double slack = fmax(2, 0.15 * count);
    const bool close = ours >= count - slack && (*published == '>' || ours <= count + slack);
    t->run++;
    t->close += close;
    return close ? "ok" : "DIFFERS";
}

static record judge_cell(const char *name, const record *cell, const record *row,
                         tally tallies[2]) {
    record verdict = {0};
    record_set(&verdict, "table", name);
    const list settings = split(format("%s coarse_tol", SETTINGS), " ");
    for (size_t i = 0; i < settings.count; i++)
        record_set(&verdict, settings.items[i], record_get(cell, settings.items[i]));
    const list published = split("iterations coarse_iterations time_s", " ");
    for (size_t i = 0; i < published.count; i++)
        record_set(&verdict, format("published_%s", published.items[i]),
                   record_get(cell, published.items[i]));
    if (!row || record_is(row, "status", "skipped")) {
        record_set(&verdict, "verdict", "not run");
        record_set(&verdict, "note", row ? record_get(row, "reason") : "");
        return verdict;
    }
    const bool converged = has_converged(row);
    const bool same_tol = record_number(row, "coarse_tol") == record_number(cell, "coarse_tol");
    const double coarse = record_number(row, "coarse_iterations");
    record_set(&verdict, "verdict",
               judge(record_get(cell, "iterations"),
                     converged ? record_number(row, "iterations") : NAN, &tallies[0]));
    record_set(&verdict, "note",
               !converged ? record_get(row, "reason")
               : same_tol ? ""
                          : format("coarse tolerance %s", record_get(row, "coarse_tol")));
    record_set(&verdict, "iterations", record_get(row, "iterations"));
    record_set_real(&verdict, "coarse_iterations", round(coarse));
    record_set(&verdict, "coarse_verdict",
               same_tol ? judge(record_get(cell, "coarse_iterations"), coarse, &tallies[1]) : "");
    record_set_real(&verdict, "time_s",
                    *record_get(cell, "time_s") ? record_number(row, "solve_s") : NAN);
    return verdict;
}

static void print_cell(const record *v) {
    const char *const wave = *record_get(v, "k") ? format("k %s", record_get(v, "k"))
                                                 : format("%s Hz", record_get(v, "freq"));
    const char *const method = format(
        "%s %s%s", record_get(v, "precond"), record_get(v, "coarse_op"),
        record_is(v, "precond", "adef1") && record_is(v, "coarse_precond", "none") ? ", no CSLP"
                                                                                   : "");
    printf("  %-8s %-9s %-6s %-22s %-5s %-5s %5s %4s %-7s %5s %4s %-7s", record_get(v, "problem"),
           record_get(v, "grid"), wave, method, record_get(v, "krylov"),
           record_get(v, "coarse_tol"), record_get(v, "published_iterations"),
           record_get(v, "iterations"), record_get(v, "verdict"),
           record_get(v, "published_coarse_iterations"), record_get(v, "coarse_iterations"),
           record_get(v, "coarse_verdict"));
    if (*record_get(v, "time_s"))
        printf(" %.3g s, published %s s on other hardware%s", record_number(v, "time_s"),
               record_get(v, "published_time_s"), *record_get(v, "note") ? ";" : "");
    printf(" %s\n", record_get(v, "note"));
}

static hb_status judge_table(const char *name, const groups *ours, table *verdicts,
                             tally tallies[2], hb_message *message) {
    const char *const path = format("results/published/%s.csv", name);
    table cells;
    TRY(csv_parse(path, embedded_text(path), &cells, message));
    printf("\n%-63s%-19s%s\n%-63s%-19s%s\n", name, "outer", "coarse", "", "paper ours",
           "paper ours");
    for (record *cell = cells.rows; cell < cells.rows + cells.count; cell++) {
        table_add(verdicts, judge_cell(name, cell, find_row(name, cell, ours), tallies));
        print_cell(&verdicts->rows[verdicts->count - 1]);
        if (!record_is(cell, "coarse_op", "str-glk"))
            continue;
        record_set(cell, "coarse_op", "stcl-op-glk"); // the same operator, so the same counts
        const record *const twin = find_row(name, cell, ours);
        if (twin) {
            table_add(verdicts, judge_cell(name, cell, twin, tallies));
            print_cell(&verdicts->rows[verdicts->count - 1]);
        }
    }
    return HB_OK;
}

static hb_status reproduce(list arguments, hb_message *message) {
    list operands;
    TRY(command_parse(&reproduce_command, arguments, NULL, &operands, message));
    const char *const folder = operands.items[0];
    const list paths = files_in(folder, ".csv");
    table rows = {0};
    for (size_t i = 0; i < paths.count; i++) {
        table more;
        results_kind kind = OTHER_TABLE;
        TRY(results_read(paths.items[i], &more, &kind, message));
        for (size_t j = 0; j < more.count; j++)
            if (kind == SOLVE_RESULTS && has_paper_settings(&more.rows[j]))
                table_add(&rows, more.rows[j]);
    }
    if (rows.count == 0)
        return REFUSE(message,
                      "'%s' holds no results with the paper's settings; run 'make reproduce'",
                      folder);
    const groups ours = group_by(rows, split(SETTINGS, " "));
    const list tables = split(TABLES, " ");
    table verdicts = {0};
    tally tallies[2] = {{0}};
    for (size_t i = 0; i < tables.count; i++)
        TRY(judge_table(tables.items[i], &ours, &verdicts, tallies, message));
    const char *const path = format("%s/verdicts.csv", folder);
    TRY(write_text(path, csv_text(verdicts), message));
    printf("\nWithin 2 or 15%% of the paper: %d of %d outer counts, and %d of %d coarse counts.\n"
           "%zu cells were not run; size 'paper' has them all. The verdicts are in %s.\n",
           tallies[0].close, tallies[0].run, tallies[1].close, tallies[1].run,
           rows_where(verdicts, "verdict", "not run").count, path);
    if (tallies[0].close < REQUIRED_SHARE * tallies[0].run)
        return FAIL(message, HB_FAILED,
                    "fewer than %.0f%% of the outer counts agree with the paper",
                    100 * REQUIRED_SHARE);
    return HB_OK;
}

const command reproduce_command = {.name = "reproduce",
                                   .operands = "DIR",
                                   .summary =
                                       "Show the counts in a folder of results beside the paper's",
                                   .least_operands = 1,
                                   .most_operands = 1,
                                   .run = reproduce};
