// The data of figures with curves and with bars: medians and ranges over the repeats.
#include "bench/plot/figure.h"

#include "solver/helmbench.h"

#include <math.h>
#include <stdlib.h>

// A curve of solve times gets a second one, with set-up, if that is anywhere this share of it all.
static const double NOTABLE_SETUP = 0.1;

typedef struct {
    double x;
    summary time;
    result_table repeats;
} point;

static int by_x_then_time(const void *a, const void *b) {
    const point *const p = a;
    const point *const q = b;
    if (p->x != q->x)
        return (p->x > q->x) - (p->x < q->x);
    return (p->time.median > q->time.median) - (p->time.median < q->time.median);
}

// The rows' cases from left to right. Where several share an x, the fastest comes first.
static point *points_of(const figure_kind *kind, result_table rows, size_t *count) {
    const groups cases = group_by(rows, telling_candidates(COLUMNS(NO_COLUMN)));
    point *const curve = allocate(cases.keys.count, sizeof *curve);
    for (size_t i = 0; i < cases.keys.count; i++)
        curve[i] = (point){row_number(cases.tables[i].rows, kind->x),
                           summarise(cases.tables[i], kind->time), cases.tables[i]};
    qsort(curve, cases.keys.count, sizeof *curve, by_x_then_time);
    *count = cases.keys.count;
    return curve;
}

static double median_of(const point *p, column c) {
    return summarise(p->repeats, c).median;
}

static bool setup_matters(const point *curve, size_t count) {
    for (const point *p = curve; p < curve + count; p++)
        if (p->time.median < (1 - NOTABLE_SETUP) * median_of(p, COL_TOTAL_S))
            return true;
    return false;
}

// Among the points from `first` on that share its x.
static double least_memory(const point *first, const point *end) {
    double least = NAN;
    for (const point *p = first; p < end && p->x == first->x; p++)
        least = fmin(least, median_of(p, COL_PEAK_MB));
    return least;
}

// Speedup is t_r / t_p, and efficiency that over p / r, where r is the first point of `family`.
static void write_curve(const figure_kind *kind, result_table rows, result_table family,
                        FILE *out) {
    size_t count = 0;
    const point reference = points_of(kind, family, &count)[0];
    const point *const curve = points_of(kind, rows, &count);
    const bool with_setup = setup_matters(curve, count);
    for (const point *p = curve; p < curve + count; p++) {
        if (p > curve && p->x == p[-1].x)
            continue;
        const double t = reference.time.median;
        fprintf(out, "%g %g %g %g %g %g %g %g", p->x, p->time.median, p->time.least,
                p->time.greatest, t / p->time.median, t / p->time.greatest, t / p->time.least,
                p->x / reference.x);
        fprintf(out, " %g %g %g %g", median_of(p, COL_ITERATIONS),
                median_of(p, COL_COARSE_ITERATIONS), median_of(p, COL_RESIDUAL),
                least_memory(p, curve + count));
        const double total = with_setup ? median_of(p, COL_TOTAL_S) : NAN;
        fprintf(out, " %g %g", total, median_of(&reference, COL_TOTAL_S) / total);
        fprintf(out, " %g %g\n", median_of(p, COL_FIELD_ERROR), 2 * M_PI / median_of(p, COL_KH));
    }
    fputs("\n\n", out);
}

static void begin_curves(const figure_kind *kind, result_table rows, FILE *out) {
    const groups positions = group_by(rows, COLUMNS(kind->x));
    const summary range = summarise(rows, kind->x);
    fprintf(out, "x_least = %g\nx_greatest = %g\nx_ticks = '%s'\n", range.least, range.greatest,
            join(positions.keys, ", "));
    fprintf(out, "wave_axis = '%s'\n",
            row_has_value(rows.rows, COL_K) ? "Wavenumber k" : "Frequency (Hz)");
    size_t count = 0;
    const point *const all = points_of(kind, rows, &count);
    fprintf(out, "with_setup = %d\n", setup_matters(all, count));
    fputs("# 1 x; 2-4 time in s: median, least, greatest; 5-7 speedup, likewise; 8 ideal speedup;\n"
          "# 9 iterations; 10 coarse iterations; 11 true residual; 12 peak memory in MB;\n"
          "# 13, 14 median time and speedup with set-up, where that is apart and matters;\n"
          "# 15 the field's relative error; 16 points per wavelength\n"
          "$curves << END\n",
          out);
}

void write_curves(const figure_kind *kind, result_table rows, FILE *out) {
    const series_list series = series_of(kind, rows);
    begin_curves(kind, rows, out);
    for (size_t i = 0; i < series.labels.count; i++)
        write_curve(kind, series.tables[i], series.tables[i], out);
    fputs("END\n", out);
    write_labels(out, "labels", series.labels);
}

static const char *ranks_label(const char *prefix, const char *threads) {
    if (equal(threads, "1"))
        return format("%sranks", prefix);
    return format("%sranks of %s threads", prefix, threads);
}

// A family of cases gets a curve over ranks for each number of threads, and one over the threads
// of a single rank.
void write_strong_scaling(const figure_kind *kind, result_table rows, FILE *out) {
    const series_list families = series_of(kind, rows);
    const bool several = varies(rows, COLUMNS(COL_THREADS));
    list labels = {0};
    begin_curves(kind, rows, out);
    for (size_t n = 0; n < families.labels.count; n++) {
        const result_table family = families.tables[n];
        const char *const name = families.labels.items[n];
        const char *const prefix = *name && several ? format("%s, ", name) : name;
        const result_table one_rank = rows_where(family, COL_RANKS, "1");
        const bool threads_curve = varies(one_rank, COLUMNS(COL_THREADS));
        const groups by_threads = group_by(family, COLUMNS(COL_THREADS));
        for (size_t i = 0; i < by_threads.keys.count; i++) {
            const result_table curve = by_threads.tables[i];
            if (threads_curve && rows_where(curve, COL_RANKS, "1").count == curve.count)
                continue;
            list_add(&labels, several ? ranks_label(prefix, by_threads.keys.items[i]) : name);
            write_curve(kind, curve, family, out);
        }
        if (threads_curve) {
            list_add(&labels, format("%sthreads", prefix));
            write_curve(kind, one_rank, family, out);
        }
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}

// The one or two repeats that give the median. Their parts add up to it, as medians of parts do
// not.
static result_table middle_repeats(result_table repeats, column time) {
    const double median = summarise(repeats, time).median;
    const result_row *below = NULL;
    const result_row *above = NULL;
    for (const result_row *row = repeats.rows; row < repeats.rows + repeats.count; row++) {
        const double seconds = row_number(row, time);
        if (seconds <= median && (!below || seconds > row_number(below, time)))
            below = row;
        if (seconds >= median && (!above || seconds < row_number(above, time)))
            above = row;
    }
    result_table middle = {0};
    if (below && above) {
        table_add(&middle, *below);
        table_add(&middle, *above);
    }
    return middle;
}

// After the time and the iterations, a bar's line has the `parts` of its median run.
static void write_bars_with(const figure_kind *kind, result_table rows, column_set parts,
                            FILE *out) {
    const series_list cases = series_of(kind, rows);
    fputs("# 1-3 time in s, with set-up: median, least, greatest; 4 iterations", out);
    for (size_t i = 0; parts.items[i]; i++)
        fprintf(out, "; %zu %s", i + 5, column_specs[parts.items[i]].name);
    fputs("\n$bars << END\n", out);
    for (const result_table *c = cases.tables; c < cases.tables + cases.labels.count; c++) {
        const summary time = summarise(*c, kind->time);
        fprintf(out, "%g %g %g %g", time.median, time.least, time.greatest,
                summarise(*c, COL_ITERATIONS).median);
        const result_table middle = middle_repeats(*c, kind->time);
        for (const column *part = parts.items; *part; part++)
            fprintf(out, " %g", fmax(summarise(middle, *part).median, 0));
        fputc('\n', out);
    }
    fputs("END\n", out);
    write_labels(out, "labels", cases.labels);
}

void write_bars(const figure_kind *kind, result_table rows, FILE *out) {
    write_bars_with(kind, rows, COLUMNS(COL_SETUP_S), out);
}

void write_phases(const figure_kind *kind, result_table rows, FILE *out) {
    column_set parts = COLUMNS(COL_SETUP_S, COL_COARSE_SOLVE_S);
    list phases = {0};
    list levels = {0};
    for (hb_phase phase = 0; phase < HB_PHASES; phase++) {
        columns_add(&parts, columns_of_phase(phase).seconds);
        list_add(&phases, columns_of_phase(phase).wording);
    }
    for (int level = 0; level < HB_TIMED_LEVELS; level++) {
        columns_add(&parts, column_of_level(level));
        list_add(&levels, level_wording(level));
    }
    write_bars_with(kind, rows, parts, out);
    write_labels(out, "phases", phases);
    write_labels(out, "levels", levels);
    fprintf(out, "with_levels = %d\n", summarise(rows, column_of_level(0)).count > 0);
}
