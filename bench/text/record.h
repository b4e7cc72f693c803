// Rows of named text values, and tables of them.
#ifndef BENCH_TEXT_RECORD_H
#define BENCH_TEXT_RECORD_H

#include "bench/text/strings.h"

typedef struct {
    list names, values;
    const char *origin; // "file:line", for messages
} record;

typedef struct {
    record *rows;
    size_t count;
} table;

void record_set(record *r, const char *name, const char *value);
void record_set_count(record *r, const char *name, int64_t value);

// A measurement, to six digits; one that is not finite is left empty.
void record_set_real(record *r, const char *name, double value);

// Sets all of `from`'s values in `r`.
void record_merge(record *r, const record *from);

// A missing value reads as the empty string, or as NaN.
const char *record_get(const record *r, const char *name);
double record_number(const record *r, const char *name);
bool record_is(const record *r, const char *name, const char *value);

// A value in a form that does not depend on how a number or a word was spelled.
const char *canonical(const char *value);

// One string for the canonical values of some columns, to group or to match rows by.
const char *record_key(const record *r, list columns);

void table_add(table *t, record r);

// Every column that some row has, in order of appearance.
list table_columns(table t);

// The groups of rows that agree in the columns, in order of appearance.
typedef struct {
    table *tables;
    list keys;
} groups;

groups group_by(table t, list columns);

// Those of the columns in which the rows differ.
list varying_columns(table t, list columns);

// Enough of the columns, preferring the first, to tell apart all rows that they can.
list telling_columns(table t, list columns);

// The rows whose canonical value in a column is this one.
table rows_where(table t, const char *column, const char *value);

typedef struct {
    size_t count; // of rows that have a number; without any, the rest is NaN
    double median, least, greatest;
} summary;

summary summarise(table t, const char *column);
summary summarise_values(double *values, size_t count);

#endif
