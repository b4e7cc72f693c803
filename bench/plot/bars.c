// The data of figures with bars: a line for each case.
#include "bench/plot/script.h"
#include "bench/plot/series.h"

#include <math.h>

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
    fputs("# 1-3 time in s: median, least, greatest; 4 iterations", out);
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
    write_series(out, cases);
}

void write_bars(const figure_kind *kind, result_table rows, FILE *out) {
    write_bars_with(kind, rows, COLUMNS(COL_SETUP_S, COL_COARSE_ITERATIONS), out);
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
