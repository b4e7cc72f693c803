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

static list distinct_values(table rows, const char *column) {
    list values = {0};
    for (size_t i = 0; i < rows.count; i++)
        if (*record_get(&rows.rows[i], column))
            list_intern(&values, record_get(&rows.rows[i], column));
    return values;
}

// The machine, the build, and the settings that all cases share.
static void put_facts(FILE *out, table rows) {
    const list facts = split("simulated cpu isa mpi compiler flags commit roof_source", " ");
    fputs("<table class=facts>\n", out);
    for (size_t i = 0; i < facts.count; i++) {
        const list values = distinct_values(rows, facts.items[i]);
        if (values.count > 0)
            put_row(out, "td", (list){(const char *[]){facts.items[i], join(values, "; ")}, 2});
    }
    const list dates = distinct_values(rows, "date");
    if (dates.count > 0)
        put_row(out, "td", (list){(const char *[]){"date", dates.items[dates.count - 1]}, 2});
    const list settings = telling_candidates("cpu isa label simulated");
    list shared = {0};
    for (size_t i = 0; i < settings.count; i++)
        if (varying_columns(rows, (list){&settings.items[i], 1}).count == 0)
            list_add(&shared, settings.items[i]);
    put_row(out, "td", (list){(const char *[]){"settings", describe_row(rows.rows, shared)}, 2});
    fputs("</table>\n", out);
}

static const char *rounded(double value) {
    return isnan(value) ? "" : format(fabs(value) >= 1000 ? "%.0f" : "%.3g", value);
}

static const char *remarks_on(table repeats) {
    list remarks = {0};
    for (const record *row = repeats.rows; row < repeats.rows + repeats.count; row++)
        if (!has_score(row))
            list_intern(&remarks,
                        *record_get(row, "reason")
                            ? format("%s: %s", record_get(row, "status"), record_get(row, "reason"))
                        : passed_check(row) ? "oversubscribed"
                                            : "failed its check");
    return join(remarks, "; ");
}

static void put_cases(FILE *out, table rows, results_kind kind) {
    const bool kernels = kind == KERNEL_RESULTS;
    list columns =
        split(kernels ? "kernel precision level" : "label problem grid ranks threads", " ");
    list_extend(&columns, telling_candidates("cpu isa block gather"));
    list_extend(&columns, varying_columns(scored_rows(rows), split("isa block gather nx nz", " ")));
    const list telling = telling_columns(rows, columns);
    const list values = split(kernels ? "gflops gbs intensity roof_fraction speedup"
                                      : "iterations coarse_iterations residual peak_mb",
                              " ");
    list heads = {0};
    list_extend(&heads, telling);
    list_extend(&heads, split("median s,least s,greatest s", ","));
    list_extend(&heads, values);
    list_add(&heads, "remarks");
    fputs("<table>\n", out);
    put_row(out, "th", split(replaced(join(heads, ","), "_", " "), ","));
    const groups cases = group_by(rows, columns);
    for (const table *c = cases.tables; c < cases.tables + cases.keys.count; c++) {
        const summary time = summarise(scored_rows(*c), kernels ? "seconds" : "total_s");
        list cells = {0};
        for (size_t i = 0; i < telling.count; i++)
            list_add(&cells, record_get(c->rows, telling.items[i]));
        list_extend(&cells, (list){(const char *[]){rounded(time.median), rounded(time.least),
                                                    rounded(time.greatest)},
                                   3});
        for (size_t i = 0; i < values.count; i++)
            list_add(&cells, rounded(summarise(*c, values.items[i]).median));
        list_add(&cells, remarks_on(*c));
        put_row(out, "td", cells);
    }
    fputs("</table>\n", out);
}

const char *report_section(const char *name, table rows, results_kind kind, figures drawn,
                           const char *ending) {
    buffer b;
    FILE *const out = buffer_open(&b);
    const char *const title = record_get(rows.rows, "title");
    fprintf(out, "<h2>%s</h2>\n", escaped(*title ? format("%s (%s)", title, name) : name));
    put_facts(out, rows);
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
