// The kinds of figure, and how rows of results become their data.
#ifndef BENCH_PLOT_FIGURE_H
#define BENCH_PLOT_FIGURE_H

#include "bench/results/table.h"

typedef struct figure_kind figure_kind;

// Writes the gnuplot variables and data blocks that the kind's script in plots/ reads.
typedef void figure_data(const figure_kind *kind, result_table rows, FILE *out);

struct figure_kind {
    const char *name; // its script is plots/NAME.gp
    const char *heading;
    figure_data *write;
    column x;                             // on the horizontal axis, if the figure has curves
    column_set along;                     // the columns that may vary along a curve
    column_set separate;                  // and those that get a figure for each of their values
    column time;                          // the column that counts as the time
    size_t most;                          // series that one figure can show legibly
    bool (*takes)(const result_row *row); // which rows it can show
};

// Ends with a NULL name.
extern const figure_kind figure_kinds[];

typedef struct {
    const char *name; // of its files
    const char *caption;
    list notes;         // on what it leaves out, and what is doubtful in it
    const char *script; // complete, with its data
} figure;

typedef struct {
    figure *items;
    size_t count;
} figures;

// Adds the figures of one file of results: those that its `figure` column names, or else those
// that suit what varies in it.
void add_figures(const char *experiment, result_table rows, figures *all);

// The rest serves the kinds.

figure_data write_curves, write_strong_scaling, write_bars, write_phases, write_roofline,
    write_bandwidth;

// The columns that can tell cases apart, the most telling first, less those in `except`.
column_set telling_candidates(column_set except);

// Those that make a case of these rows, which may include failed and skipped runs.
column_set columns_of_a_case(result_table rows, results_kind kind);

// A row's values in some columns, as words for a reader.
const char *describe_row(const result_row *row, column_set columns);

// The rows of each curve or bar, and a label that tells it from the others.
typedef struct {
    result_table *tables;
    list labels;
} series_list;

// The rows of a series differ only in the columns that the kind lets vary along a curve.
series_list series_of(const figure_kind *kind, result_table rows);

// A gnuplot string, in which nothing is substituted.
const char *gnuplot_string(const char *text);

// Writes `array NAME[n] = [...]`.
void write_labels(FILE *out, const char *name, list labels);

#endif
