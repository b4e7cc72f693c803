// The kinds of figure, and the choice of rows for each.
#include "bench/plot/figure.h"

#include "bench/embedded.h"
#include "bench/plot/notes.h"
#include "bench/text/number.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define KERNEL_SETTINGS COL_PRECISION, COL_ISA, COL_RANKS, COL_THREADS

// The series that one figure can show legibly.
enum { MOST_FAMILIES = 4, MOST_CURVES = 8, MOST_BARS = 24, MOST_POINTS = 48 };

static bool has_field_error(const result_row *row) {
    return has_score(row) && row_number(row, COL_FIELD_ERROR) > 0;
}

// The default of coarse_max_iter follows the grid and the tolerance, so it varies along with them.
const figure_kind figure_kinds[] = {
    {"strong", "Strong scaling", write_strong_scaling, .x = COL_CORES,
     .along = {{COL_RANKS, COL_THREADS}}, .separate = {{COL_PROBLEM}}, .time = COL_SOLVE_S,
     .most = MOST_FAMILIES, .takes = has_score},
    {"weak", "Weak scaling", write_curves, .x = COL_CORES,
     .along = {{COL_GRID, COL_PPW, COL_RANKS, COL_THREADS, COL_COARSE_MAX_ITER}},
     .separate = {{COL_PROBLEM}}, .time = COL_SOLVE_S, .most = MOST_CURVES, .takes = has_score},
    {"hybrid", "Ranks against threads", write_curves, .x = COL_THREADS,
     .along = {{COL_RANKS, COL_THREADS}}, .separate = {{COL_PROBLEM, COL_CORES}},
     .time = COL_SOLVE_S, .most = MOST_CURVES, .takes = has_score},
    {"phases", "Time by phase and level", write_phases, .separate = {{COL_PROBLEM}},
     .time = COL_TOTAL_S, .most = MOST_BARS, .takes = has_score},
    {"wavenumber", "Iterations against wavenumber", write_curves, .x = COL_WAVENUMBER,
     .along = {{COL_GRID, COL_K, COL_FREQ, COL_COARSE_MAX_ITER}},
     .separate = {{COL_PROBLEM, COL_RESOLUTION}}, .time = COL_SOLVE_S, .most = MOST_CURVES,
     .takes = has_converged},
    {"frequency", "Time and memory against frequency", write_curves, .x = COL_WAVENUMBER,
     .along = {{COL_GRID, COL_K, COL_FREQ, COL_RANKS, COL_THREADS, COL_COARSE_MAX_ITER}},
     .separate = {{COL_PROBLEM, COL_RESOLUTION}}, .time = COL_TOTAL_S, .most = MOST_CURVES,
     .takes = has_score},
    {"tolerance", "Coarse tolerance", write_curves, .x = COL_COARSE_TOL,
     .along = {{COL_COARSE_TOL, COL_COARSE_MAX_ITER}}, .separate = {{COL_PROBLEM, COL_GRID}},
     .time = COL_SOLVE_S, .most = MOST_CURVES, .takes = converged_on_own_cores},
    {"accuracy", "Error against time", write_curves, .x = COL_UNKNOWNS,
     .along = {{COL_GRID, COL_PPW, COL_COARSE_MAX_ITER}},
     .separate = {{COL_PROBLEM, COL_K, COL_FREQ}}, .time = COL_TOTAL_S, .most = MOST_CURVES,
     .takes = has_field_error},
    {"times", "Time by case", write_bars, .separate = {{COL_PROBLEM}}, .time = COL_TOTAL_S,
     .most = MOST_BARS, .takes = has_score},
    {"score", "The score", write_curves, .x = COL_UNKNOWNS,
     .along = {{COL_GRID, COL_K, COL_BANDWIDTH_SAMPLES}}, .time = COL_SOLVE_S, .most = MOST_CURVES,
     .takes = has_score},
    {"roofline", "Roofline", write_roofline, .x = COL_INTENSITY,
     .separate = {{KERNEL_SETTINGS, COL_BLOCK}}, .time = COL_SECONDS, .most = MOST_POINTS,
     .takes = has_score},
    {"bandwidth", "Bandwidth", write_bandwidth, .x = COL_WORKING_SET,
     .separate = {{KERNEL_SETTINGS}}, .time = COL_SECONDS, .most = MOST_CURVES, .takes = has_score},
    {.name = NULL},
};

column_set telling_candidates(column_set except) {
    column_set all = COLUMNS(COL_LABEL, COL_KERNEL, COL_PROBLEM, COL_PRECOND, COL_COARSE_OP,
                             COL_KRYLOV, COL_GRID, COL_K, COL_FREQ, COL_RANKS);
    all = columns_joined(all, case_columns(SOLVES));
    all = columns_joined(all, COLUMNS(COL_CPU, COL_SIMULATED));
    return columns_without(all, except);
}

// A run without a score may lack what the machine would have chosen, and is no other case for that.
column_set columns_of_a_case(result_table rows, results_kind kind) {
    const column_set chosen =
        columns_joined(columns_in_role(MACHINE_CHOICE, BOTH), COLUMNS(COL_NX, COL_NZ));
    column_set columns = COLUMNS(COL_LABEL, COL_PROBLEM, COL_GRID, COL_RANKS, COL_THREADS);
    if (kind == KERNELS)
        columns = COLUMNS(COL_KERNEL, COL_PRECISION, COL_LEVEL);
    columns = columns_joined(columns, telling_candidates(columns_joined(chosen, COLUMNS(COL_CPU))));
    return columns_joined(columns, varying_columns(rows_that(rows, has_score), chosen));
}

const char *describe_row(const result_row *row, column_set columns) {
    list words = {0};
    for (const column *c = columns.items; *c; c++) {
        const column_spec *const spec = &column_specs[*c];
        const char *const value = row_text(row, *c);
        const char *const wording =
            spec->wording ? spec->wording : format("%s @", replaced(spec->name, "_", " "));
        if (*value)
            list_add(&words, replaced(wording, "@", is_number(value) ? canonical(value) : value));
    }
    return join(words, ", ");
}

series_list series_of(const figure_kind *kind, result_table rows) {
    const column_set columns = telling_candidates(kind->along);
    const column_set telling = telling_columns(rows, columns);
    const groups all = group_by(rows, columns);
    series_list series = {.tables = all.tables};
    for (size_t i = 0; i < all.keys.count; i++)
        list_add(&series.labels, describe_row(all.tables[i].rows, telling));
    return series;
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

static void add_figure(const figure_kind *kind, const char *wish, result_table rows,
                       result_table left_out, figures *all) {
    const column_set facts =
        columns_joined(kind->separate, COLUMNS(COL_KERNEL, COL_PROBLEM, COL_GRID, COL_K, COL_FREQ,
                                               COL_PRECOND, COL_COARSE_OP, COL_KRYLOV));
    const column_set fixed = columns_without(facts, varying_columns(rows, facts));
    const char *const title = row_text(rows.rows, COL_TITLE);
    figure f = {.name = file_name(wish, all),
                .notes = figure_notes(kind, rows, left_out),
                .caption =
                    format("%s%s: %s", row_flag(rows.rows, COL_SIMULATED) ? "SIMULATED. " : "",
                           *title ? title : kind->heading, describe_row(rows.rows, fixed))};
    buffer b;
    FILE *const out = buffer_open(&b);
    fprintf(out, "# Draw with: gnuplot -e \"format='pdf'\" %s.gp\nname = '%s'\nheading = %s\n",
            f.name, f.name, gnuplot_string(f.caption));
    write_notes(out, f.notes);
    kind->write(kind, rows, out);
    fprintf(out, "\n%s\n%s", embedded_text("plots/style.gp"),
            embedded_text(format("plots/%s.gp", kind->name)));
    f.script = buffer_close(&b);
    all->items = grow(all->items, all->count, sizeof f);
    all->items[all->count++] = f;
}

// Adds one figure, or several if one would be crowded.
static void add_pages(const figure_kind *kind, const char *wish, result_table rows,
                      result_table left_out, figures *all) {
    const series_list series = series_of(kind, rows);
    const size_t count = series.labels.count;
    const size_t pages = (count + kind->most - 1) / kind->most;
    for (size_t page = 0; page < pages; page++) {
        result_table part = {0};
        for (size_t i = count * page / pages; i < count * (page + 1) / pages; i++)
            table_extend(&part, series.tables[i]);
        add_figure(kind, wish, part, left_out, all);
    }
}

static result_row with_derived_columns(const result_row *row) {
    result_row more = row_copy(row);
    row_set_number(&more, COL_CORES, row_number(row, COL_RANKS) * row_number(row, COL_THREADS));
    row_set(&more, COL_WAVENUMBER, row_text(row, row_has_value(row, COL_K) ? COL_K : COL_FREQ));
    row_set(&more, COL_RESOLUTION,
            row_has_value(row, COL_KH) ? format("%.3g", row_number(row, COL_KH)) : "");
    return more;
}

static list figures_named(const result_row *row) {
    return split(canonical(row_text(row, COL_FIGURE)), " ");
}

static bool is_meant_for(const figure_kind *kind, const result_row *row) {
    const list named = figures_named(row);
    return named.count == 0 || list_has(named, kind->name);
}

static bool can_show(const figure_kind *kind, const result_row *row) {
    return kind->takes(row) && row_number(row, kind->time) > 0 &&
           (!kind->x || row_number(row, kind->x) > 0);
}

// A run that gave no result lacks some of the values that separate figures.
static bool would_join(const figure_kind *kind, const result_row *row, result_table part) {
    for (const column *c = kind->separate.items; *c; c++)
        if (row_has_value(row, *c) &&
            !equal(row_key(row, COLUMNS(*c)), row_key(part.rows, COLUMNS(*c))))
            return false;
    return true;
}

// A row whose own figure has nothing to show is owned up to by all the others.
static result_table left_out_of(const figure_kind *kind, const groups *parts, size_t part,
                                result_table unusable) {
    result_table left_out = {0};
    for (const result_row *row = unusable.rows; row < unusable.rows + unusable.count; row++) {
        bool has_figure = false;
        for (size_t i = 0; i < parts->keys.count; i++)
            has_figure = has_figure || would_join(kind, row, parts->tables[i]);
        if (!has_figure || would_join(kind, row, parts->tables[part]))
            table_add(&left_out, *row);
    }
    return left_out;
}

static void add_kind(const figure_kind *kind, const char *experiment, result_table rows,
                     figures *all) {
    result_table usable = {0};
    result_table unusable = {0};
    for (const result_row *row = rows.rows; row < rows.rows + rows.count; row++)
        if (is_meant_for(kind, row))
            table_add(can_show(kind, row) ? &usable : &unusable, *row);
    const bool needs_mark = row_flag(rows.rows, COL_SIMULATED) && !strstr(experiment, "simulated");
    const groups parts = group_by(usable, varying_columns(usable, kind->separate));
    for (size_t i = 0; i < parts.keys.count; i++) {
        const char *const wish = format("%s-%s-%s%s", experiment, kind->name, parts.keys.items[i],
                                        needs_mark ? "-simulated" : "");
        add_pages(kind, wish, parts.tables[i], left_out_of(kind, &parts, i, unusable), all);
    }
}

static const char *suitable_kinds(result_table rows) {
    if (row_has_value(rows.rows, COL_KERNEL))
        return varies(rows, COLUMNS(COL_LEVEL)) ? "roofline bandwidth" : "roofline";
    if (row_has_value(rows.rows, COL_FIELD_ERROR) && varies(rows, COLUMNS(COL_GRID)))
        return "accuracy";
    if (varies(rows, COLUMNS(COL_CORES))) {
        const bool grid_sets_cores = count_groups(rows, COLUMNS(COL_GRID)) ==
                                     count_groups(rows, COLUMNS(COL_GRID, COL_CORES));
        return grid_sets_cores ? "weak phases" : "strong phases";
    }
    if (varies(rows, COLUMNS(COL_RANKS, COL_THREADS)))
        return "hybrid phases";
    if (varies(rows, COLUMNS(COL_K, COL_FREQ)))
        return "wavenumber times";
    return varies(rows, COLUMNS(COL_COARSE_TOL)) ? "tolerance" : "times";
}

static void add_kinds(const char *experiment, result_table rows, figures *all) {
    list kinds = {0};
    bool unnamed = false;
    for (size_t i = 0; i < rows.count; i++) {
        list_extend(&kinds, figures_named(&rows.rows[i]));
        unnamed = unnamed || !row_has_value(&rows.rows[i], COL_FIGURE);
    }
    if (unnamed)
        list_extend(&kinds, split(suitable_kinds(rows), " "));
    for (const figure_kind *kind = figure_kinds; kind->name; kind++)
        if (list_has(kinds, kind->name))
            add_kind(kind, experiment, rows, all);
}

// Simulated and measured rows never share a figure.
void add_figures(const char *experiment, result_table rows, figures *all) {
    result_table derived = {0};
    for (size_t i = 0; i < rows.count; i++)
        table_add(&derived, with_derived_columns(&rows.rows[i]));
    const groups sources = group_by(derived, COLUMNS(COL_SIMULATED));
    for (size_t i = 0; i < sources.keys.count; i++)
        add_kinds(experiment, sources.tables[i], all);
}
