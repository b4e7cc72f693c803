// A table of numbers in text, as editors and spreadsheets save it.
#ifndef BENCH_TEXT_NUMBER_TABLE_H
#define BENCH_TEXT_NUMBER_TABLE_H

#include "bench/text/marks.h"

typedef struct {
    double *values; // row by row; they need not be finite
    int64_t columns, rows;
    int *lines;                // the line of each row
    list heading;              // in lower case; they name the columns if they are as many
    const char *above;         // all the text above the numbers
    int64_t rows_ending_empty; // with a separator after their last number
    number_marks marks;
} number_table;

hb_status number_table_parse(const char *path, const char *text, number_table *table,
                             hb_message *message);

#endif
