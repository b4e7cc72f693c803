// The score of a machine, and whether it is valid.
#include "bench/sweep/scorecard.h"

#include "bench/machine/machine.h"
#include "bench/results/noise.h"
#include "bench/results/wording.h"
#include "bench/support/embedded.h"
#include "bench/sweep/sweep.h"

#include <math.h>
#include <string.h>

// Of every rated solve. The problem is made so that its size does not change them.
enum { OUTER_ITERATIONS = 10, COARSE_ITERATIONS = 10 };

// The cases that the rules ask for on these ranks and threads, each as the sweep's keys.
static hb_status required_cases(const result_row *first, result_table *cases, hb_message *message) {
    sweep_choice choice = {"the score", row_text(first, COL_SIZE)};
    list_add(&choice.overrides, format("ranks=%s", row_text(first, COL_RANKS)));
    list_add(&choice.overrides, format("threads=%s", row_text(first, COL_THREADS)));
    const bool is_3d = starts_with(row_text(first, COL_EXPERIMENT), "score-3d");
    TRY(sweep_expand(&choice, embedded_text(is_3d ? "jobs/score-3d.sweep" : "jobs/score.sweep"), 1,
                     cases, message));
    for (size_t i = 0; i < cases->count; i++)
        row_fill_implied(&cases->rows[i], SOLVES);
    return HB_OK;
}

static bool did_the_fixed_work(const result_row *row) {
    const double coarse = row_has_value(row, COL_COARSE_OP)
                              ? COARSE_ITERATIONS
                              : fmax(row_number(row, COL_TIME_STEPS), 0);
    return row_number(row, COL_ITERATIONS) == OUTER_ITERATIONS &&
           row_number(row, COL_COARSE_ITERATIONS) == coarse;
}

// What is wrong with a case's runs, or NULL.
static const char *fault_in(result_table runs, const result_row *required) {
    if (runs.count == 0)
        return "it has not been run with the score's settings";
    for (const result_row *row = runs.rows; row < runs.rows + runs.count; row++) {
        const char *const details = failure_details(row);
        if (!is_trusted(row))
            return format("a run is not trusted: %s%s", why_untrusted(row),
                          *details ? format(" (%s)", details) : "");
        if (!(row_number(row, COL_RESIDUAL) <= row_number(required, COL_TOL)))
            return "a run's residual is above the tolerance";
        if (!did_the_fixed_work(row))
            return format(
                "a run took %s iterations with %s coarse ones, which is not the fixed work",
                row_text(row, COL_ITERATIONS), row_text(row, COL_COARSE_ITERATIONS));
    }
    const size_t repeats = count_groups(runs, COLUMNS(COL_REPEAT));
    if ((double)repeats < row_number(required, COL_REPEATS))
        return format("it has %zu of its %s repeats", repeats, row_text(required, COL_REPEATS));
    return NULL;
}

static rating rate(result_table runs, const result_row *required) {
    const estimate solve = estimate_time(runs, COL_SOLVE_S);
    const double unknowns = summarise(runs, COL_UNKNOWNS).median;
    return (rating){method_name(row_text(required, COL_PRECOND)),
                    row_number(required, COL_UNKNOWNS_PER_CORE),
                    rows_that(runs, is_trusted),
                    unknowns / solve.median,
                    unknowns / estimate_time(runs, COL_TOTAL_S).median,
                    noise_of(solve),
                    unknowns / solve.high,
                    unknowns / solve.low};
}

static void add_case(scorecard *card, result_table runs, const result_row *required) {
    const char *const fault = fault_in(runs, required);
    if (row_has_value(required, COL_BANDWIDTH_SAMPLES)) {
        card->memory_gbs = summarise(runs, COL_MEMORY_GBS).median;
        if (fault || isnan(card->memory_gbs))
            list_add(&card->faults,
                     format("the memory's bandwidth: %s", fault ? fault : "it was not measured"));
        return;
    }
    const rating r = rate(runs, required);
    card->ratings = grow(card->ratings, card->count, sizeof r);
    card->ratings[card->count++] = r;
    if (fault)
        list_add(&card->faults, format("%s at %.0f a core: %s", r.method, r.per_core, fault));
}

static rating overall_rating(const scorecard *card) {
    rating all = {.rate = 1, .rate_with_setup = 1, .least_rate = 1, .greatest_rate = 1};
    int methods = 0;
    for (size_t i = 0; i < card->count; i++)
        all.per_core = fmax(all.per_core, card->ratings[i].per_core);
    for (const rating *r = card->ratings; r < card->ratings + card->count; r++)
        if (r->per_core == all.per_core) {
            all.rate *= r->rate;
            all.rate_with_setup *= r->rate_with_setup;
            all.least_rate *= r->least_rate;
            all.greatest_rate *= r->greatest_rate;
            all.noise += r->noise;
            methods++;
        }
    all.rate = pow(all.rate, 1.0 / methods);
    all.rate_with_setup = pow(all.rate_with_setup, 1.0 / methods);
    all.least_rate = pow(all.least_rate, 1.0 / methods);
    all.greatest_rate = pow(all.greatest_rate, 1.0 / methods);
    all.noise /= methods;
    return all;
}

static scorecard judge(result_table rows) {
    const result_table passed = rows_that(rows, passed_check);
    scorecard card = {.first = passed.count ? passed.rows[0] : rows.rows[0], .memory_gbs = NAN};
    result_table cases;
    if (required_cases(&card.first, &cases, &(hb_message){{0}}) != HB_OK) {
        list_add(&card.faults, format("this helmbench has no version '%s' of the score for them",
                                      row_text(&card.first, COL_SIZE)));
        return card;
    }
    // The kernels, their tiles and the gathering of coarse levels may be tuned.
    const column_set settings = columns_in_role(SETTING, SOLVES);
    const groups runs = group_by(rows, settings);
    for (const result_row *required = cases.rows; required < cases.rows + cases.count; required++)
        add_case(&card, group_with(&runs, row_key(required, settings)), required);
    if (row_flag(&card.first, COL_SIMULATED))
        list_add(&card.faults, "the times are simulated");
    if (count_builds(rows) > 1 || varies(passed, COLUMNS(COL_CPU)))
        list_add(&card.faults, "the runs are from several builds or processors; give a new --out");
    if (ends_with(row_text(&card.first, COL_CPU), UNLIKE_PROCESSORS))
        list_add(&card.faults,
                 "the nodes have several kinds of processor; choose nodes of one kind");
    if (count_groups(passed, case_columns(SOLVES)) > count_groups(passed, settings))
        list_add(&card.faults, "a case was run with several tunings; give each its own --out");
    if (varies(passed, COLUMNS(COL_NODES)))
        list_add(&card.faults, "the runs had different numbers of nodes; give a new --out");
    card.overall = overall_rating(&card);
    return card;
}

scorecards scorecards_of(result_table rows) {
    const groups shapes =
        group_by(rows_that(rows, is_of_score),
                 COLUMNS(COL_FOLDER, COL_SIZE, COL_RANKS, COL_THREADS, COL_SIMULATED));
    scorecards all = {allocate(shapes.keys.count, sizeof(scorecard)), shapes.keys.count};
    for (size_t i = 0; i < all.count; i++)
        all.items[i] = judge(shapes.tables[i]);
    return all;
}

static double worst_noise(const scorecard *card) {
    double worst = 0;
    for (const rating *r = card->ratings; r < card->ratings + card->count; r++)
        worst = fmax(worst, r->noise);
    return worst;
}

bool score_has_settled(const scorecard *card) {
    return worst_noise(card) <= NOISE_LIMIT;
}

const char *score_headline(const scorecard *card) {
    if (card->faults.count > 0)
        return "NOT VALID";
    if (!score_has_settled(card))
        return format(
            "VALID, but unsettled: %s to %s million unknowns/s, and a case has %.0f%% noise. "
            "Do not quote it; measure again on an idle machine",
            rounded_text(card->overall.least_rate / 1e6),
            rounded_text(card->overall.greatest_rate / 1e6), 100 * worst_noise(card));
    return format("VALID: %s million unknowns/s (noise %.0f%%), or %s with set-up",
                  rounded_text(card->overall.rate / 1e6), 100 * card->overall.noise,
                  rounded_text(card->overall.rate_with_setup / 1e6));
}

const char *score_conditions(const scorecard *card) {
    const result_row *const row = &card->first;
    list parts = {0};
    list_add(&parts, format("Score %s on %s", row_text(row, COL_SIZE), cores_wording(row)));
    if (row_number(row, COL_NODES) > 1)
        list_add(&parts, format("%s nodes", row_text(row, COL_NODES)));
    if (row_has_value(row, COL_CPU))
        list_add(&parts, row_text(row, COL_CPU));
    if (!isnan(card->memory_gbs))
        list_add(&parts, format("memory %s GB/s", rounded_text(card->memory_gbs)));
    return join(parts, "; ");
}

list rating_headings(void) {
    return split("method,unknowns a core,million unknowns/s,noise,with set-up,GFLOP/s,GB/s", ",");
}

list rating_cells(const rating *r) {
    list cells = {0};
    list_add(&cells, r->method);
    list_add(&cells, rounded_text(r->per_core));
    list_add(&cells, rounded_text(r->rate / 1e6));
    list_add(&cells, isnan(r->noise) ? "" : format("%.0f%%", 100 * r->noise));
    list_add(&cells, rounded_text(r->rate_with_setup / 1e6));
    list_add(&cells, rounded_text(summarise(r->repeats, COL_GFLOPS).median));
    list_add(&cells, rounded_text(summarise(r->repeats, COL_GBS).median));
    return cells;
}

static void print_cells(list cells) {
    const list headings = rating_headings();
    for (size_t i = 0; i < cells.count; i++)
        printf("%*s", (int)strlen(headings.items[i]) + 2, cells.items[i]);
    puts("");
}

void print_scores(result_table rows) {
    const scorecards all = scorecards_of(rows);
    for (const scorecard *card = all.items; card < all.items + all.count; card++) {
        printf("\n%s\n", score_conditions(card));
        print_cells(rating_headings());
        for (size_t i = 0; i < card->count; i++)
            print_cells(rating_cells(&card->ratings[i]));
        puts(score_headline(card));
        for (size_t i = 0; i < card->faults.count; i++)
            printf("  %s\n", card->faults.items[i]);
    }
}

bool scores_are_valid(result_table rows) {
    const scorecards all = scorecards_of(rows);
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].faults.count > 0)
            return false;
    return true;
}
