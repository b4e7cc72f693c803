// Reading files of results, with their columns checked.
#include "bench/results.h"

#include "bench/machine.h"
#include "bench/text/csv.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <string.h>

static const char NUMERIC[] =
    "ranks threads k freq tol coarse_tol iterations coarse_iterations "
    "residual kh nx nz flops bytes seconds gflops gbs roof_fraction "
    "format_version ppw max_iter restart smooth_steps smooth_weight coarse_max_iter block gather";

static hb_status check_row(const record *row, list required, list numeric, hb_message *message) {
    if (record_number(row, "format_version") > FORMAT_VERSION)
        return REFUSE(message,
                      "%s: format version %s is from a later helmbench; upgrade to read it",
                      row->origin, record_get(row, "format_version"));
    for (size_t i = 0; i < required.count; i++)
        if (!*record_get(row, required.items[i]))
            return REFUSE(message, "%s: there is no value for '%s'; restore it, or remove the line",
                          row->origin, required.items[i]);
    for (size_t i = 0; i < row->names.count; i++) {
        const char *const name = row->names.items[i];
        const char *const value = row->values.items[i];
        if (*value && !is_number(value) &&
            (ends_with(name, "_s") || ends_with(name, "_mb") || list_has(numeric, name)))
            return REFUSE(message,
                          "%s: '%.64s' in the column '%s' is not a number; write it with "
                          "a decimal point and nothing else",
                          row->origin, value, name);
    }
    return HB_OK;
}

hb_status results_read(const char *path, table *rows, results_kind *kind, hb_message *message) {
    const char *text = "";
    TRY(read_text(path, &text, message));
    *rows = (table){0};
    if (strcasestr(text, "status") || strcasestr(text, "total") ||
        strcasestr(text, "kernel")) // else not ours
        TRY(csv_parse(path, text, rows, message));
    const list columns = rows->count ? rows->rows[0].names : (list){0};
    *kind = list_has(columns, "kernel")                                   ? KERNEL_RESULTS
            : list_has(columns, "status") || list_has(columns, "total_s") ? SOLVE_RESULTS
                                                                          : OTHER_TABLE;
    const list numeric = split(NUMERIC, " ");
    for (size_t i = 0; *kind != OTHER_TABLE && i < rows->count; i++) {
        const record *const row = &rows->rows[i];
        const char *const required = *kind == KERNEL_RESULTS ? "kernel"
                                     : has_converged(row)    ? "ranks threads solve_s total_s"
                                                             : "status";
        TRY(check_row(row, split(required, " "), numeric, message));
    }
    return HB_OK;
}

bool has_converged(const record *row) {
    return record_is(row, "status", "converged");
}

static bool had_own_cores(const record *row) {
    return !record_is(row, "oversubscribed", "yes");
}

bool converged_on_own_cores(const record *row) {
    return has_converged(row) && had_own_cores(row);
}

bool passed_check(const record *row) {
    return (has_converged(row) || *record_get(row, "kernel")) && !record_is(row, "check", "failed");
}

bool has_score(const record *row) {
    return passed_check(row) && had_own_cores(row);
}

table scored_rows(table rows) {
    table scored = {0};
    for (size_t i = 0; i < rows.count; i++)
        if (has_score(&rows.rows[i]))
            table_add(&scored, rows.rows[i]);
    return scored;
}
