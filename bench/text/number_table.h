// A table of numbers in text, as editors and spreadsheets save it.
#ifndef BENCH_TEXT_NUMBER_TABLE_H
#define BENCH_TEXT_NUMBER_TABLE_H

#include "bench/text/strings.h"

typedef struct {
    double *values; // row by row; they need not be finite
    int64_t columns, rows;
    int *lines;                // the line of each row
    list heading;              // the words of the last line above the numbers, in lower case
    int64_t rows_ending_empty; // with a separator after their last number

    // The first number like 1,250 or 1.250 whose mark the rest of the table leaves in doubt, and
    // its line.
    const char *doubtful;
    int doubtful_line;
} number_table;

// `holds` says for a message what belongs there, as in "a model holds numbers alone".
hb_status number_table_parse(const char *path, const char *text, const char *holds,
                             number_table *table, hb_message *message);

// The first word of the heading that has one of the names, as "x(m)" and "source_x" have x, or -1.
// The names are between spaces, and the earlier ones are preferred.
int64_t number_table_column(const number_table *table, const char *names);

#endif
