// The data of the microbenchmarks' figures.
#include "bench/plot/figure.h"

#include <stdlib.h>

static int by_number(const void *a, const void *b, void *column) {
    const double x = record_number(a, column);
    const double y = record_number(b, column);
    return (x > y) - (x < y);
}

// Each kernel on its largest working set.
void write_roofline(const figure_kind *kind, table rows, FILE *out) {
    (void)kind;
    qsort_r(rows.rows, rows.count, sizeof(record), by_number, "working_set");
    const record largest = rows.rows[rows.count - 1];
    const groups kernels = group_by(
        rows_where(rows, "level", canonical(record_get(&largest, "level"))), split("kernel", ""));
    table points = {0};
    for (size_t i = 0; i < kernels.keys.count; i++)
        table_add(&points, kernels.tables[i].rows[kernels.tables[i].count - 1]);
    if (points.count > 0)
        qsort_r(points.rows, points.count, sizeof(record), by_number, "intensity");
    fprintf(out, "level = %s\nroof_source = %s\nload_gbs = %g\ncopy_gbs = %g\npeak_gflops = %g\n",
            gnuplot_string(record_get(&largest, "level")),
            gnuplot_string(record_get(&largest, "roof_source")),
            summarise(points, "load_gbs").median, summarise(points, "copy_gbs").median,
            summarise(points, "roof_gflops").greatest);
    fputs("# 1 flops per byte; 2 GFLOP/s; 3 fraction of the roof\n$points << END\n", out);
    list labels = {0};
    for (const record *row = points.rows; row < points.rows + points.count; row++) {
        list_add(&labels, record_get(row, "kernel"));
        fprintf(out, "%g %g %g\n", record_number(row, "intensity"), record_number(row, "gflops"),
                record_number(row, "roof_fraction"));
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}

void write_bandwidth(const figure_kind *kind, table rows, FILE *out) {
    const list columns = telling_candidates(kind->along);
    const list telling = telling_columns(rows, columns);
    const groups series = group_by(rows, columns);
    list labels = {0};
    fputs(
        "# 1 working set in bytes; 2 GB/s; 3 GB/s of the copy roof at that level\n$curves << END\n",
        out);
    for (const table *s = series.tables; s < series.tables + series.keys.count; s++) {
        qsort_r(s->rows, s->count, sizeof(record), by_number, "working_set");
        list_add(&labels, describe_row(s->rows, telling));
        for (const record *row = s->rows; row < s->rows + s->count; row++)
            fprintf(out, "%g %g %g\n", record_number(row, "working_set"), record_number(row, "gbs"),
                    record_number(row, "copy_gbs"));
        fputs("\n\n", out);
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}
