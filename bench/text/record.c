// Rows of named text values, and tables of them.
#include "bench/text/record.h"

#include "bench/text/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

void record_set(record *r, const char *name, const char *value) {
    const size_t i = list_intern(&r->names, name);
    if (i == r->values.count)
        list_add(&r->values, value);
    r->values.items[i] = value;
}

void record_set_count(record *r, const char *name, int64_t value) {
    record_set(r, name, format("%" PRId64, value));
}

void record_set_real(record *r, const char *name, double value) {
    record_set(r, name, isfinite(value) ? format("%.6g", value) : "");
}

void record_merge(record *r, const record *from) {
    for (size_t i = 0; i < from->names.count; i++)
        record_set(r, from->names.items[i], from->values.items[i]);
}

const char *record_get(const record *r, const char *name) {
    for (size_t i = 0; i < r->names.count; i++)
        if (equal(r->names.items[i], name))
            return r->values.items[i];
    return "";
}

double record_number(const record *r, const char *name) {
    double value = 0;
    return parse_number(record_get(r, name), &value) ? value : NAN;
}

bool record_is(const record *r, const char *name, const char *value) {
    return strcasecmp(record_get(r, name), value) == 0;
}

const char *canonical(const char *value) {
    double number = 0;
    if (parse_number(value, &number))
        return number_text(number);
    char *const lower = format("%s", value);
    for (char *c = lower; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return lower;
}

const char *record_key(const record *r, list columns) {
    list values = {0};
    for (size_t i = 0; i < columns.count; i++)
        list_add(&values, canonical(record_get(r, columns.items[i])));
    return join(values, "\x1f");
}

void table_add(table *t, record r) {
    t->rows = grow(t->rows, t->count, sizeof r);
    t->rows[t->count++] = r;
}

list table_columns(table t) {
    list columns = {0};
    for (size_t i = 0; i < t.count; i++)
        for (size_t j = 0; j < t.rows[i].names.count; j++)
            list_intern(&columns, t.rows[i].names.items[j]);
    return columns;
}

groups group_by(table t, list columns) {
    groups g = {.tables = allocate(t.count, sizeof(table))};
    for (size_t i = 0; i < t.count; i++)
        table_add(&g.tables[list_intern(&g.keys, record_key(&t.rows[i], columns))], t.rows[i]);
    return g;
}

list varying_columns(table t, list columns) {
    list varying = {0};
    for (size_t j = 0; j < columns.count; j++)
        if (group_by(t, (list){&columns.items[j], 1}).keys.count > 1)
            list_add(&varying, columns.items[j]);
    return varying;
}

list telling_columns(table t, list columns) {
    const list varying = varying_columns(t, columns);
    list telling = {0};
    size_t told_apart = 1;
    for (size_t j = 0; j < varying.count; j++) {
        list_add(&telling, varying.items[j]);
        const size_t count = group_by(t, telling).keys.count;
        telling.count -= count == told_apart;
        told_apart = count;
    }
    return telling;
}

table rows_where(table t, const char *column, const char *value) {
    table found = {0};
    for (size_t i = 0; i < t.count; i++)
        if (equal(canonical(record_get(&t.rows[i], column)), value))
            table_add(&found, t.rows[i]);
    return found;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

summary summarise_values(double *values, size_t count) {
    if (count == 0)
        return (summary){0, NAN, NAN, NAN};
    qsort(values, count, sizeof *values, ascending);
    return (summary){count, (values[(count - 1) / 2] + values[count / 2]) / 2, values[0],
                     values[count - 1]};
}

summary summarise(table t, const char *column) {
    double *const values = allocate(t.count, sizeof *values);
    size_t count = 0;
    for (size_t i = 0; i < t.count; i++)
        count += parse_number(record_get(&t.rows[i], column), &values[count]);
    return summarise_values(values, count);
}
