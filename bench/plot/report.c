// The HTML report on a folder of results.
#include "bench/plot/report.h"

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

static const char *why_no_score(const result_row *row) {
    if (row_has_value(row, COL_REASON))
        return format("%s: %s", row_text(row, COL_STATUS), row_text(row, COL_REASON));
    return passed_check(row) ? "oversubscribed" : "failed its check";
}

static const char *remarks_on(result_table repeats) {
    list remarks = {0};
    for (const result_row *row = repeats.rows; row < repeats.rows + repeats.count; row++)
        if (!has_score(row))
            list_intern(&remarks, why_no_score(row));
    return join(remarks, "; ");
}

// A run without a score may lack what the machine would have chosen, and is no other case for that.
static column_set columns_of_a_case(result_table rows, results_kind kind) {
    const column_set chosen =
        columns_joined(columns_in_role(MACHINE_CHOICE, BOTH), COLUMNS(COL_NX, COL_NZ));
    column_set columns = COLUMNS(COL_LABEL, COL_PROBLEM, COL_GRID, COL_RANKS, COL_THREADS);
    if (kind == KERNELS)
        columns = COLUMNS(COL_KERNEL, COL_PRECISION, COL_LEVEL);
    columns = columns_joined(columns, telling_candidates(columns_joined(chosen, COLUMNS(COL_CPU))));
    return columns_joined(columns, varying_columns(rows_that(rows, has_score), chosen));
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
    list_extend(&headings, split("median s,least s,greatest s", ","));
    add_headings(&headings, measurements);
    list_add(&headings, "remarks");
    fputs("<table>\n", out);
    put_row(out, "th", headings);
    const groups cases = group_by(rows, columns);
    for (size_t i = 0; i < cases.keys.count; i++) {
        const result_table repeats = cases.tables[i];
        const summary time = scored_times(repeats, kind);
        list cells = {0};
        for (const column *c = telling.items; *c; c++)
            list_add(&cells, row_text(repeats.rows, *c));
        list_add(&cells, rounded(time.median));
        list_add(&cells, rounded(time.least));
        list_add(&cells, rounded(time.greatest));
        for (const column *c = measurements.items; *c; c++)
            list_add(&cells, rounded(summarise(repeats, *c).median));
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
    put_facts(out, rows, kind);
    for (size_t i = 0; ending && i < drawn.count; i++)
        fprintf(out, "<p><img src=\"figures/%s.%s\" alt=\"%s\"></p>\n", drawn.items[i].name, ending,
                escaped(drawn.items[i].caption));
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
