// The kinds of figure, and the choice of rows for each.
#include "bench/plot/figure.h"

#include "bench/embedded.h"
#include "bench/results.h"
#include "bench/solve/settings.h"
#include "bench/text/number.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define KERNEL_SETTINGS "precision isa ranks threads"

// The default of coarse_max_iter follows the grid and the tolerance, so it varies along with them.
const figure_kind figure_kinds[] = {
    {"strong", "Strong scaling", write_strong_scaling, "cores", "ranks threads", "problem",
     "solve_s", 4, has_score},
    {"weak", "Weak scaling", write_curves, "cores", "grid ppw ranks threads coarse_max_iter",
     "problem", "solve_s", 8, has_score},
    {"hybrid", "Ranks against threads", write_curves, "threads", "ranks threads", "problem cores",
     "solve_s", 8, has_score},
    {"phases", "Time by phase", write_bars, NULL, "", "problem", "total_s", 24, has_score},
    {"wavenumber", "Iterations against wavenumber", write_curves, "wavenumber",
     "grid k freq coarse_max_iter", "problem resolution", "solve_s", 8, has_converged},
    {"frequency", "Time and memory against frequency", write_curves, "wavenumber",
     "grid k freq ranks threads coarse_max_iter", "problem resolution", "total_s", 8, has_score},
    {"tolerance", "Coarse tolerance", write_curves, "coarse_tol", "coarse_tol coarse_max_iter",
     "problem grid", "solve_s", 8, converged_on_own_cores},
    {"times", "Time by case", write_bars, NULL, "", "problem", "total_s", 24, has_score},
    {"roofline", "Roofline", write_roofline, "intensity", "", KERNEL_SETTINGS " block", "seconds",
     48, has_score},
    {"bandwidth", "Bandwidth", write_bandwidth, "working_set", "", KERNEL_SETTINGS, "seconds", 8,
     has_score},
    {.name = NULL},
};

list telling_candidates(const char *except) {
    list all = split("label kernel problem precond coarse_op krylov grid k freq ranks", " ");
    list_extend(&all, case_columns());
    list_extend(&all, split("cpu simulated", " "));
    const list unwanted = split(except, " ");
    list candidates = {0};
    for (size_t i = 0; i < all.count; i++)
        if (!list_has(unwanted, all.items[i]))
            list_intern(&candidates, all.items[i]);
    return candidates;
}

const char *describe_row(const record *row, list columns) {
    static const char *const patterns[][2] = {
        {"label", "@"},     {"kernel", "@"}, {"problem", "@"},     {"precond", "@"},
        {"coarse_op", "@"}, {"grid", "@"},   {"krylov", "@"},      {"precision", "@"},
        {"isa", "@"},       {"k", "k = @"},  {"freq", "@ Hz"},     {"resolution", "kh = @"},
        {"layout", "@"},    {"cpu", "@"},    {"ranks", "ranks @"}, {"coarse_scaling", "@ scaling"}};
    list words = {0};
    for (size_t i = 0; i < columns.count; i++) {
        const char *const value = record_get(row, columns.items[i]);
        const char *pattern = format("%s @", replaced(columns.items[i], "_", " "));
        for (size_t j = 0; j < sizeof patterns / sizeof *patterns; j++)
            pattern = equal(patterns[j][0], columns.items[i]) ? patterns[j][1] : pattern;
        if (*value)
            list_add(&words, replaced(pattern, "@", is_number(value) ? canonical(value) : value));
    }
    return join(words, ", ");
}

const char *gnuplot_string(const char *text) {
    buffer b;
    FILE *const out = buffer_open(&b);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (strchr("\"'`@\\", *c))
            fprintf(out, "\\%04o", *c);
        else
            fputc(iscntrl(*c) ? ' ' : *c, out);
    }
    return format("\"%s\"", buffer_close(&b));
}

void write_labels(FILE *out, const char *name, list labels) {
    fprintf(out, "array %s[%zu]\n", name, labels.count);
    for (size_t i = 0; i < labels.count; i++)
        fprintf(out, "%s[%zu] = %s\n", name, i + 1, gnuplot_string(labels.items[i]));
}

// Letters, digits and dashes, and unlike the name of any figure so far.
static const char *file_name(const char *wish, const figures *all) {
    char *const safe = format("%.120s", wish);
    for (char *c = safe; *c; c++)
        *c = isalnum((unsigned char)*c) || *c == '.' ? *c : '-';
    const char *const base = join(split(safe + strspn(safe, "."), "-"), "-");
    list taken = {0};
    for (size_t i = 0; i < all->count; i++)
        list_add(&taken, all->items[i].name);
    const char *name = base;
    for (int n = 2; list_has(taken, name); n++)
        name = format("%s-%d", base, n);
    return name;
}

static void add_figure(const figure_kind *kind, const char *wish, table rows, figures *all) {
    const list facts = split(
        format("%s kernel problem grid k freq precond coarse_op krylov", kind->separate), " ");
    const list varying = varying_columns(rows, facts);
    list fixed = {0};
    for (size_t i = 0; i < facts.count; i++)
        if (!list_has(varying, facts.items[i]))
            list_intern(&fixed, facts.items[i]);
    const char *const title = record_get(rows.rows, "title");
    figure f = {.name = file_name(wish, all),
                .caption = format("%s%s: %s",
                                  record_is(rows.rows, "simulated", "yes") ? "SIMULATED. " : "",
                                  *title ? title : kind->heading, describe_row(rows.rows, fixed))};
    buffer b;
    FILE *const out = buffer_open(&b);
    fprintf(out, "# Draw with: gnuplot -e \"format='pdf'\" %s.gp\nname = '%s'\nheading = %s\n",
            f.name, f.name, gnuplot_string(f.caption));
    kind->write(kind, rows, out);
    fprintf(out, "\n%s\n%s", embedded_text("plots/style.gp"),
            embedded_text(format("plots/%s.gp", kind->name)));
    f.script = buffer_close(&b);
    all->items = grow(all->items, all->count, sizeof f);
    all->items[all->count++] = f;
}

// Adds one figure, or several if one would be crowded.
static void add_pages(const figure_kind *kind, const char *wish, table rows, figures *all) {
    const groups series = group_by(rows, telling_candidates(kind->along));
    const size_t pages = (series.keys.count + kind->most - 1) / kind->most;
    for (size_t page = 0; page < pages; page++) {
        table part = {0};
        for (size_t i = series.keys.count * page / pages;
             i < series.keys.count * (page + 1) / pages; i++)
            for (size_t j = 0; j < series.tables[i].count; j++)
                table_add(&part, series.tables[i].rows[j]);
        add_figure(kind, wish, part, all);
    }
}

// Adds the columns that figures use and rows do not store.
static record with_derived_columns(const record *row) {
    record more = {.origin = row->origin};
    record_merge(&more, row);
    record_set_real(&more, "cores", record_number(row, "ranks") * record_number(row, "threads"));
    record_set(&more, "wavenumber", record_get(row, *record_get(row, "k") ? "k" : "freq"));
    record_set(&more, "resolution",
               *record_get(row, "kh") ? format("%.3g", record_number(row, "kh")) : "");
    return more;
}

static void add_kind(const figure_kind *kind, const char *experiment, table rows, figures *all) {
    table usable = {0};
    for (const record *row = rows.rows; row < rows.rows + rows.count; row++) {
        const record more = with_derived_columns(row);
        const list named = split(canonical(record_get(row, "figure")), " ");
        if ((named.count == 0 || list_has(named, kind->name)) && kind->takes(row) &&
            record_number(row, kind->time) > 0 && (!kind->x || record_number(&more, kind->x) > 0))
            table_add(&usable, more);
    }
    const list separate = varying_columns(usable, split(kind->separate, " "));
    const groups parts = group_by(usable, separate);
    for (size_t i = 0; i < parts.keys.count; i++)
        add_pages(
            kind,
            format("%s-%s-%s%s", experiment, kind->name, parts.keys.items[i],
                   record_is(rows.rows, "simulated", "yes") && !strstr(experiment, "simulated")
                       ? "-simulated"
                       : ""),
            parts.tables[i], all);
}

static bool varies(table rows, const char *columns) {
    return varying_columns(rows, split(columns, " ")).count > 0;
}

static const char *suitable_kinds(table rows) {
    if (*record_get(rows.rows, "kernel"))
        return varies(rows, "level") ? "roofline bandwidth" : "roofline";
    if (varies(rows, "ranks threads")) {
        table derived = {0};
        for (size_t i = 0; i < rows.count; i++)
            table_add(&derived, with_derived_columns(&rows.rows[i]));
        const bool grid_sets_cores = group_by(derived, split("grid", "")).keys.count ==
                                     group_by(derived, split("grid cores", " ")).keys.count;
        return !varies(derived, "cores") ? "hybrid phases"
               : grid_sets_cores         ? "weak phases"
                                         : "strong phases";
    }
    if (varies(rows, "coarse_tol") && !varies(rows, "k freq"))
        return "tolerance";
    return varies(rows, "k freq") ? "wavenumber times" : "times";
}

static void add_kinds(const char *experiment, table rows, figures *all) {
    list kinds = {0};
    bool unnamed = false;
    for (size_t i = 0; i < rows.count; i++) {
        list_extend(&kinds, split(canonical(record_get(&rows.rows[i], "figure")), " "));
        unnamed = unnamed || !*record_get(&rows.rows[i], "figure");
    }
    if (unnamed)
        list_extend(&kinds, split(suitable_kinds(rows), " "));
    for (const figure_kind *kind = figure_kinds; kind->name; kind++)
        if (list_has(kinds, kind->name))
            add_kind(kind, experiment, rows, all);
}

// Simulated and measured rows never share a figure.
void add_figures(const char *experiment, table rows, figures *all) {
    const groups sources = group_by(rows, split("simulated", ""));
    for (size_t i = 0; i < sources.keys.count; i++)
        add_kinds(experiment, sources.tables[i], all);
}
