// Tables of results.
#include "bench/results/table.h"

#include "bench/text/number.h"

#include <stdlib.h>

void table_add(result_table *t, result_row row) {
    t->rows = grow(t->rows, t->count, sizeof row);
    t->rows[t->count++] = row;
}

void table_extend(result_table *t, result_table more) {
    for (size_t i = 0; i < more.count; i++)
        table_add(t, more.rows[i]);
}

result_table rows_where(result_table t, column c, const char *value) {
    const groups all = group_by(t, COLUMNS(c));
    return group_with(&all, value);
}

result_table rows_that(result_table t, bool (*holds)(const result_row *row)) {
    result_table found = {0};
    for (size_t i = 0; i < t.count; i++)
        if (holds(&t.rows[i]))
            table_add(&found, t.rows[i]);
    return found;
}

static int by_number(const void *a, const void *b, void *key) {
    const double x = row_number(a, *(const column *)key);
    const double y = row_number(b, *(const column *)key);
    return (x > y) - (x < y);
}

result_table sorted_by(result_table t, column c) {
    result_table sorted = {0};
    table_extend(&sorted, t);
    if (sorted.count > 0)
        qsort_r(sorted.rows, sorted.count, sizeof *sorted.rows, by_number, &c);
    return sorted;
}

result_row worst_row(result_table t) {
    const result_table failed = rows_that(t, has_failed);
    if (failed.count > 0)
        return failed.rows[0];
    return t.count > 0 ? t.rows[0] : (result_row){0};
}

groups group_by(result_table t, column_set columns) {
    groups g = {.tables = allocate(t.count, sizeof(result_table))};
    for (size_t i = 0; i < t.count; i++)
        table_add(&g.tables[list_intern(&g.keys, row_key(&t.rows[i], columns))], t.rows[i]);
    return g;
}

size_t count_groups(result_table t, column_set columns) {
    return group_by(t, columns).keys.count;
}

result_table group_with(const groups *g, const char *key) {
    const size_t i = list_find(g->keys, key);
    return i < g->keys.count ? g->tables[i] : (result_table){0};
}

bool varies(result_table t, column_set columns) {
    return count_groups(t, columns) > 1;
}

column_set varying_columns(result_table t, column_set columns) {
    column_set varying = {0};
    for (const column *c = columns.items; *c; c++)
        if (varies(t, COLUMNS(*c)))
            columns_add(&varying, *c);
    return varying;
}

column_set telling_columns(result_table t, column_set columns) {
    const column_set varying = varying_columns(t, columns);
    column_set telling = {0};
    size_t told_apart = 1;
    for (const column *c = varying.items; *c; c++) {
        const size_t count = count_groups(t, columns_joined(telling, COLUMNS(*c)));
        if (count > told_apart)
            columns_add(&telling, *c);
        told_apart = count;
    }
    return telling;
}

summary summarise(result_table t, column c) {
    double *const values = allocate(t.count, sizeof *values);
    size_t count = 0;
    for (size_t i = 0; i < t.count; i++)
        count += parse_number(row_text(&t.rows[i], c), &values[count]);
    return summarise_values(values, count);
}

column time_column(results_kind kind) {
    return kind == KERNELS ? COL_SECONDS : COL_TOTAL_S;
}

size_t count_builds(result_table t) {
    return count_groups(rows_that(t, passed_check), COLUMNS(COL_COMMIT, COL_BUILD));
}
