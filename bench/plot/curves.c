// The data of figures with curves of solves: medians and ranges over the repeats.
#include "bench/plot/script.h"
#include "bench/plot/series.h"
#include "bench/results/cases.h"
#include "bench/results/wording.h"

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
        fprintf(out, " %g %g %g\n", median_of(p, COL_FIELD_ERROR), 2 * M_PI / median_of(p, COL_KH),
                median_of(p, COL_UNKNOWNS));
    }
    fputs("\n\n", out);
}

static void begin_curves(const figure_kind *kind, result_table rows, FILE *out) {
    fprintf(out, "wave_axis = '%s'\n",
            row_has_value(rows.rows, COL_K) ? "Wavenumber k" : "Frequency (Hz)");
    size_t count = 0;
    const point *const all = points_of(kind, rows, &count);
    const bool with_setup = setup_matters(all, count);
    fprintf(out, "with_setup = %d\ntime_least = %g\ntime_greatest = %g\n", with_setup,
            summarise(rows, kind->time).least,
            summarise(rows, with_setup ? COL_TOTAL_S : kind->time).greatest);
    fputs("# 1 x; 2-4 time in s: median, least, greatest; 5-7 speedup, likewise; 8 ideal speedup;\n"
          "# 9 iterations; 10 coarse iterations; 11 true residual; 12 peak memory in MB;\n"
          "# 13, 14 median time and speedup with set-up, where that is apart and matters;\n"
          "# 15 the field's relative error; 16 points per wavelength; 17 unknowns\n"
          "$curves << END\n",
          out);
}

static void write_each_series(const figure_kind *kind, result_table rows, FILE *out) {
    const series_list series = series_of(kind, rows);
    begin_curves(kind, rows, out);
    for (size_t i = 0; i < series.labels.count; i++)
        write_curve(kind, series.tables[i], series.tables[i], out);
    fputs("END\n", out);
    write_series(out, series);
}

void write_curves(const figure_kind *kind, result_table rows, FILE *out) {
    write_x_axis(out, kind->x, rows);
    write_each_series(kind, rows, out);
}

// The one value that the rows have, or "varies".
static const char *common_value(result_table rows, column c) {
    return varies(rows, COLUMNS(c)) ? "varies" : describe_row(rows.rows, COLUMNS(c));
}

void write_weak_scaling(const figure_kind *kind, result_table rows, FILE *out) {
    const groups ticks = write_x_axis(out, kind->x, rows);
    const column wave = row_has_value(rows.rows, COL_K) ? COL_K : COL_FREQ;
    const bool waves_grow = columns_have(kind->along, wave) && varies(rows, COLUMNS(wave));
    list grids = {0};
    list waves = {0};
    for (size_t i = 0; i < ticks.keys.count; i++) {
        list_add(&grids, replaced(common_value(ticks.tables[i], COL_GRID), "x", " x"));
        list_add(&waves, waves_grow ? common_value(ticks.tables[i], wave) : "");
    }
    write_numbers(out, "ticks", ticks.keys);
    write_labels(out, "grids", grids);
    write_labels(out, "waves", waves);
    write_each_series(kind, rows, out);
}

static const char *curve_label(const char *family, const char *over) {
    return *family ? format("%s, %s", family, over) : over;
}

static const char *over_ranks(const char *threads) {
    return equal(threads, "1") ? "over ranks" : format("over ranks of %s threads", threads);
}

// A family of cases gets a curve over ranks for each number of threads, and one over the threads
// of a single rank.
void write_strong_scaling(const figure_kind *kind, result_table rows, FILE *out) {
    const series_list families = series_of(kind, rows);
    const bool several = varies(rows, COLUMNS(COL_THREADS));
    series_list curves = {0};
    write_x_axis(out, kind->x, rows);
    begin_curves(kind, rows, out);
    for (size_t n = 0; n < families.labels.count; n++) {
        const result_table family = families.tables[n];
        const char *const name = families.labels.items[n];
        const result_table one_rank = rows_where(family, COL_RANKS, "1");
        const bool threads_curve = varies(one_rank, COLUMNS(COL_THREADS));
        const groups by_threads = group_by(family, COLUMNS(COL_THREADS));
        for (size_t i = 0; i < by_threads.keys.count; i++) {
            const result_table curve = by_threads.tables[i];
            if (threads_curve && rows_where(curve, COL_RANKS, "1").count == curve.count)
                continue;
            series_add(&curves,
                       several ? curve_label(name, over_ranks(by_threads.keys.items[i])) : name,
                       curve);
            write_curve(kind, curve, family, out);
        }
        if (threads_curve) {
            series_add(&curves, curve_label(name, "over threads"), one_rank);
            write_curve(kind, one_rank, family, out);
        }
    }
    fputs("END\n", out);
    write_series(out, curves);
}
