// The data of figures with curves and with bars: medians and ranges over the repeats.
#include "bench/plot/figure.h"

#include "solver/helmbench.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double x;
    summary time;
    table repeats;
} point;

static int by_x_then_time(const void *a, const void *b) {
    const point *const p = a;
    const point *const q = b;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x)
                        : (p->time.median > q->time.median) - (p->time.median < q->time.median);
}

// The rows' cases from left to right. Where several share an x, the fastest comes first.
static point *points_of(const figure_kind *kind, table rows, size_t *count) {
    const groups cases = group_by(rows, telling_candidates(""));
    point *const points = allocate(cases.keys.count, sizeof *points);
    for (size_t i = 0; i < cases.keys.count; i++)
        points[i] = (point){record_number(cases.tables[i].rows, kind->x),
                            summarise(cases.tables[i], kind->time), cases.tables[i]};
    qsort(points, cases.keys.count, sizeof *points, by_x_then_time);
    *count = cases.keys.count;
    return points;
}

// Speedup is t_r / t_p, and efficiency that over p / r, where r is the first point of `family`.
static void write_curve(const figure_kind *kind, table rows, table family, FILE *out) {
    size_t count = 0;
    const point reference = points_of(kind, family, &count)[0];
    const point *const points = points_of(kind, rows, &count);
    for (const point *p = points; p < points + count; p++) {
        if (p > points && p->x == p[-1].x)
            continue;
        const double t = reference.time.median;
        fprintf(out, "%g %g %g %g %g %g %g %g %g %g %g %g\n", p->x, p->time.median, p->time.least,
                p->time.greatest, t / p->time.median, t / p->time.greatest, t / p->time.least,
                p->x / reference.x, summarise(p->repeats, "iterations").median,
                summarise(p->repeats, "coarse_iterations").median,
                summarise(p->repeats, "residual").median, summarise(p->repeats, "peak_mb").median);
    }
    fputs("\n\n", out);
}

static void begin_curves(const figure_kind *kind, table rows, FILE *out) {
    const groups positions = group_by(rows, split(kind->x, ""));
    const summary range = summarise(rows, kind->x);
    fprintf(out, "x_least = %g\nx_greatest = %g\nx_ticks = '%s'\n", range.least, range.greatest,
            join(positions.keys, ", "));
    fprintf(out, "wave_axis = '%s'\n",
            *record_get(rows.rows, "k") ? "Wavenumber k" : "Frequency (Hz)");
    fputs("# 1 x; 2-4 time in s: median, least, greatest; 5-7 speedup, likewise; 8 ideal speedup;\n"
          "# 9 iterations; 10 coarse iterations; 11 true residual; 12 peak memory in MB\n"
          "$curves << END\n",
          out);
}

void write_curves(const figure_kind *kind, table rows, FILE *out) {
    const list columns = telling_candidates(kind->along);
    const list telling = telling_columns(rows, columns);
    const groups series = group_by(rows, columns);
    list labels = {0};
    begin_curves(kind, rows, out);
    for (size_t i = 0; i < series.keys.count; i++) {
        list_add(&labels, describe_row(series.tables[i].rows, telling));
        write_curve(kind, series.tables[i], series.tables[i], out);
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}

// A family of cases gets a curve over ranks for each number of threads, and one over the threads
// of a single rank.
void write_strong_scaling(const figure_kind *kind, table rows, FILE *out) {
    const list columns = telling_candidates(kind->along);
    const list telling = telling_columns(rows, columns);
    const groups families = group_by(rows, columns);
    const bool several = varying_columns(rows, split("threads", "")).count > 0;
    list labels = {0};
    begin_curves(kind, rows, out);
    for (const table *family = families.tables; family < families.tables + families.keys.count;
         family++) {
        const char *const name = describe_row(family->rows, telling);
        const char *const prefix = *name && several ? format("%s, ", name) : name;
        const table one_rank = rows_where(*family, "ranks", "1");
        const bool threads_curve = varying_columns(one_rank, split("threads", "")).count > 0;
        const groups by_threads = group_by(*family, split("threads", ""));
        for (size_t i = 0; i < by_threads.keys.count; i++) {
            const table curve = by_threads.tables[i];
            if (threads_curve && rows_where(curve, "ranks", "1").count == curve.count)
                continue;
            const char *const threads = by_threads.keys.items[i];
            list_add(&labels, !several ? name
                              : equal(threads, "1")
                                  ? format("%sranks", prefix)
                                  : format("%sranks of %s threads", prefix, threads));
            write_curve(kind, curve, *family, out);
        }
        if (threads_curve) {
            list_add(&labels, format("%sthreads", prefix));
            write_curve(kind, one_rank, *family, out);
        }
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}

void write_bars(const figure_kind *kind, table rows, FILE *out) {
    const list columns = telling_candidates("");
    const list telling = telling_columns(rows, columns);
    const groups cases = group_by(rows, columns);
    list labels = {0};
    list phases = split("setup", "");
    for (hb_phase phase = 0; phase < HB_PHASES; phase++)
        list_add(&phases, hb_phase_name(phase));
    fprintf(out,
            "# 1-3 time in s: median, least, greatest; 4 iterations; then seconds in %s\n$bars << "
            "END\n",
            join(phases, ", "));
    for (const table *c = cases.tables; c < cases.tables + cases.keys.count; c++) {
        const summary time = summarise(*c, kind->time);
        list_add(&labels, describe_row(c->rows, telling));
        fprintf(out, "%g %g %g %g", time.median, time.least, time.greatest,
                summarise(*c, "iterations").median);
        for (size_t i = 0; i < phases.count; i++)
            fprintf(out, " %g", fmax(summarise(*c, format("%s_s", phases.items[i])).median, 0));
        fputc('\n', out);
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}
