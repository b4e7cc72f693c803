// The HTML report on a folder of results.
#include "bench/plot/report.h"

#include "bench/plot/baseline.h"
#include "bench/results/noise.h"
#include "bench/text/number.h"

#include <math.h>

static const char *escaped(const char *text) {
    static const char *const entities[][2] = {
        {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
    for (size_t i = 0; i < sizeof entities / sizeof *entities; i++)
        text = replaced(text, entities[i][0], entities[i][1]);
    return text;
}

static void put_row(FILE *out, const char *tag, list cells) {
    fputs("<tr>", out);
    for (size_t i = 0; i < cells.count; i++)
        fprintf(out, "<%s>%s</%s>", tag, escaped(cells.items[i]), tag);
    fputs("</tr>\n", out);
}

static list distinct_values(result_table rows, column c) {
    list values = {0};
    for (size_t i = 0; i < rows.count; i++)
        if (row_has_value(&rows.rows[i], c))
            list_intern(&values, row_text(&rows.rows[i], c));
    return values;
}

static column_set reported_columns(column_role role, results_kind kind) {
    const column_set all = columns_in_role(role, kind);
    column_set reported = {0};
    for (const column *c = all.items; *c; c++)
        if (column_specs[*c].reported)
            columns_add(&reported, *c);
    return reported;
}

static void put_fact(FILE *out, const char *name, const char *value) {
    put_row(out, "td", (list){(const char *[]){name, value}, 2});
}

// The machine, the build, and the settings that all cases share.
static void put_facts(FILE *out, result_table rows, results_kind kind) {
    const column_set facts = columns_joined(COLUMNS(COL_SIMULATED, COL_CPU, COL_ISA),
                                            reported_columns(PROVENANCE, kind));
    fputs("<table class=facts>\n", out);
    for (const column *c = facts.items; *c; c++) {
        const list values = distinct_values(rows, *c);
        if (values.count > 0)
            put_fact(out, column_specs[*c].name, join(values, "; "));
    }
    const list dates = distinct_values(rows, COL_DATE);
    if (dates.count > 0)
        put_fact(out, column_specs[COL_DATE].name, dates.items[dates.count - 1]);
    const column_set settings = telling_candidates(columns_joined(facts, COLUMNS(COL_LABEL)));
    const column_set shared = columns_without(settings, varying_columns(rows, settings));
    put_fact(out, "settings", describe_row(rows.rows, shared));
    fputs("</table>\n", out);
}

static const char *rounded(double value) {
    if (isnan(value))
        return "";
    return format(fabs(value) >= 1000 ? "%.0f" : "%.3g", value);
}

static const char *remarks_on(result_table repeats) {
    list remarks = {0};
    for (const result_row *row = repeats.rows; row < repeats.rows + repeats.count; row++) {
        const char *const details = failure_details(row);
        if (!has_score(row))
            list_intern(&remarks, format("no score: %s%s", why_no_score(row),
                                         *details ? format(" (%s)", details) : ""));
    }
    if (is_noisy(repeats))
        list_add(&remarks, format("noisy: uncertain by %.0f%%", 100 * case_noise(repeats)));
    return join(remarks, "; ");
}

static void put_verdict(FILE *out, result_table rows) {
    const size_t failed = rows_that(rows, has_failed).count;
    fprintf(out, "<p>%zu of %zu runs have a score.", rows_that(rows, has_score).count, rows.count);
    if (failed > 0)
        fprintf(out, " <strong>%zu FAILED.</strong>", failed);
    if (count_builds(rows) > 1)
        fprintf(out, " <strong>They are from %zu builds.</strong>", count_builds(rows));
    fputs("</p>\n", out);
}

static const char *setting_text(best_setting best) {
    return format("%s (%s x %s)", rounded(best.median), row_text(best.repeats.rows, COL_RANKS),
                  row_text(best.repeats.rows, COL_THREADS));
}

static void add_ratio(list *cells, best_setting own, best_setting mumps) {
    list_add(cells, setting_text(own));
    list_add(cells, setting_text(mumps));
    list_add(cells, rounded(mumps.median / own.median));
}

static void put_contests(FILE *out, contests all) {
    if (all.count == 0)
        return;
    fputs("<p>Against MUMPS: the time of each side's fastest setting, set-up included, and the "
          "memory of its smallest. They are medians, with the ranks x threads in brackets.</p>\n"
          "<table>\n",
          out);
    put_row(out, "th",
            split("problem,method,total s,MUMPS total s,times as fast,peak MB,MUMPS peak MB,"
                  "times as small,remarks",
                  ","));
    for (const contest *c = all.items; c < all.items + all.count; c++) {
        list cells = {0};
        list_add(&cells, c->problem);
        list_add(&cells, c->method);
        add_ratio(&cells, c->own.fastest, c->mumps.fastest);
        add_ratio(&cells, c->own.smallest, c->mumps.smallest);
        const bool noisy = is_noisy(c->own.fastest.repeats) || is_noisy(c->mumps.fastest.repeats);
        list_add(&cells, noisy ? "noisy" : "");
        put_row(out, "td", cells);
    }
    fputs("</table>\n", out);
}

static void add_headings(list *headings, column_set columns) {
    for (const column *c = columns.items; *c; c++)
        list_add(headings, replaced(column_specs[*c].name, "_", " "));
}

static void put_cases(FILE *out, result_table rows, results_kind kind) {
    const column_set columns = columns_of_a_case(rows, kind);
    const column_set telling = telling_columns(rows, columns);
    const column_set measurements = reported_columns(MEASUREMENT, kind);
    list headings = {0};
    add_headings(&headings, telling);
    list_add(&headings, kind == KERNELS ? "median s a call" : "median total s");
    list_extend(&headings, split("least,greatest", ","));
    add_headings(&headings, measurements);
    list_add(&headings, "remarks");
    fputs("<table>\n", out);
    put_row(out, "th", headings);
    const groups cases = group_by(rows, columns);
    for (size_t i = 0; i < cases.keys.count; i++) {
        const result_table repeats = cases.tables[i];
        const summary time = summarise(rows_that(repeats, has_score), time_column(kind));
        list cells = {0};
        for (const column *c = telling.items; *c; c++)
            list_add(&cells, row_text(repeats.rows, *c));
        list_add(&cells, rounded(time.median));
        list_add(&cells, rounded(time.least));
        list_add(&cells, rounded(time.greatest));
        // The times of a failed repeat stay out of those of the others.
        const result_table measured = time.count > 0 ? rows_that(repeats, has_score) : repeats;
        for (const column *c = measurements.items; *c; c++)
            list_add(&cells, rounded(summarise(measured, *c).median));
        list_add(&cells, remarks_on(repeats));
        put_row(out, "td", cells);
    }
    fputs("</table>\n", out);
}

const char *report_section(const char *name, result_table rows, results_kind kind, figures drawn,
                           const char *ending) {
    buffer b;
    FILE *const out = buffer_open(&b);
    const char *const title = row_text(rows.rows, COL_TITLE);
    fprintf(out, "<h2>%s</h2>\n", escaped(*title ? format("%s (%s)", title, name) : name));
    put_verdict(out, rows);
    put_facts(out, rows, kind);
    for (size_t i = 0; ending && i < drawn.count; i++)
        fprintf(out, "<p><img src=\"figures/%s.%s\" alt=\"%s\"></p>\n", drawn.items[i].name, ending,
                escaped(format("%s. %s", drawn.items[i].caption, join(drawn.items[i].notes, " "))));
    put_contests(out, contests_with_mumps(rows));
    put_cases(out, rows, kind);
    return buffer_close(&b);
}

const char *report_page(const char *title, list sections) {
    return format(
        "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<title>%s</title>\n<style>\n"
        "body { font: 15px/1.4 sans-serif; max-width: 80em; margin: 2em auto; padding: 0 1em }\n"
        "img { max-width: 100%%; max-height: 44em }\n"
        "table { border-collapse: collapse; margin: 1em 0 }\n"
        "td, th { border-bottom: 1px solid #ddd; padding: 0.2em 0.7em; text-align: right }\n"
        ".facts td, td:last-child, th:last-child { text-align: left }\n"
        "</style>\n<h1>helmbench: %s</h1>\n%s</html>\n",
        escaped(title), escaped(title), join(sections, ""));
}
