// The data of the microbenchmarks' figures.
#include "bench/plot/figure.h"

#include <stdlib.h>

static int by_number(const void *a, const void *b, void *key) {
    const double x = row_number(a, *(const column *)key);
    const double y = row_number(b, *(const column *)key);
    return (x > y) - (x < y);
}

static void sort_by(result_table t, column key) {
    if (t.count > 0)
        qsort_r(t.rows, t.count, sizeof *t.rows, by_number, &key);
}

// Each kernel on its largest working set.
void write_roofline(const figure_kind *kind, result_table rows, FILE *out) {
    sort_by(rows, COL_WORKING_SET);
    const result_row largest = rows.rows[rows.count - 1];
    const groups kernels = group_by(
        rows_where(rows, COL_LEVEL, canonical(row_text(&largest, COL_LEVEL))), COLUMNS(COL_KERNEL));
    result_table shown = {0};
    for (size_t i = 0; i < kernels.keys.count; i++)
        table_add(&shown, kernels.tables[i].rows[kernels.tables[i].count - 1]);
    sort_by(shown, kind->x);
    fprintf(out, "level = %s\nroof_source = %s\nload_gbs = %g\ncopy_gbs = %g\npeak_gflops = %g\n",
            gnuplot_string(row_text(&largest, COL_LEVEL)),
            gnuplot_string(row_text(&largest, COL_ROOF_SOURCE)),
            summarise(shown, COL_LOAD_GBS).median, summarise(shown, COL_COPY_GBS).median,
            summarise(shown, COL_ROOF_GFLOPS).greatest);
    fputs("# 1 flops per byte; 2 GFLOP/s; 3 fraction of its own roof\n$points << END\n", out);
    list labels = {0};
    for (const result_row *row = shown.rows; row < shown.rows + shown.count; row++) {
        list_add(&labels, row_text(row, COL_KERNEL));
        fprintf(out, "%g %g %g\n", row_number(row, COL_INTENSITY), row_number(row, COL_GFLOPS),
                row_number(row, COL_ROOF_FRACTION));
    }
    fputs("END\n", out);
    write_labels(out, "labels", labels);
}

void write_bandwidth(const figure_kind *kind, result_table rows, FILE *out) {
    const series_list series = series_of(kind, rows);
    fputs("# 1 working set in bytes; 2 GB/s; 3 GB/s of the kernel's roof\n$curves << END\n", out);
    for (const result_table *s = series.tables; s < series.tables + series.labels.count; s++) {
        sort_by(*s, kind->x);
        for (const result_row *row = s->rows; row < s->rows + s->count; row++)
            fprintf(out, "%g %g %g\n", row_number(row, COL_WORKING_SET), row_number(row, COL_GBS),
                    row_number(row, COL_ROOF_GBS));
        fputs("\n\n", out);
    }
    fputs("END\n", out);
    write_labels(out, "labels", series.labels);
}
