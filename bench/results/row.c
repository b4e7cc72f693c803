// One row of results.
#include "bench/results/row.h"

#include <assert.h>
#include <math.h>
#include <strings.h>

result_row row_from(const char *origin) {
    return (result_row){{.origin = origin}};
}

const char *row_origin(const result_row *row) {
    return row->cells.origin;
}

bool row_is_empty(const result_row *row) {
    return row->cells.names.count == 0;
}

bool row_has_column(const result_row *row, column c) {
    return list_has(row->cells.names, column_specs[c].name);
}

bool row_has_value(const result_row *row, column c) {
    return *row_text(row, c);
}

const char *row_text(const result_row *row, column c) {
    return record_get(&row->cells, column_specs[c].name);
}

double row_number(const result_row *row, column c) {
    return record_number(&row->cells, column_specs[c].name);
}

bool row_flag(const result_row *row, column c) {
    return row_is(row, c, "yes");
}

bool row_is(const result_row *row, column c, const char *text) {
    return strcasecmp(row_text(row, c), text) == 0;
}

const char *row_key(const result_row *row, column_set columns) {
    list values = {0};
    for (const column *c = columns.items; *c; c++)
        list_add(&values, canonical(row_text(row, *c)));
    return join(values, "\x1f");
}

void row_set(result_row *row, column c, const char *text) {
    record_set(&row->cells, column_specs[c].name, text);
}

void row_set_flag(result_row *row, column c, bool value) {
    assert(column_specs[c].type == VALUE_FLAG);
    row_set(row, c, value ? "yes" : "no");
}

void row_set_number(result_row *row, column c, double value) {
    const value_type type = column_specs[c].type;
    assert(type == VALUE_COUNT || type == VALUE_REAL);
    const char *const pattern = type == VALUE_COUNT ? "%.0f" : "%.6g";
    row_set(row, c, isfinite(value) ? format(pattern, value) : "");
}

void row_set_from(result_row *row, const result_row *from, column_set columns) {
    for (const column *c = columns.items; *c; c++)
        row_set(row, *c, row_text(from, *c));
}

void row_fill_implied(result_row *row, results_kind kind) {
    const column_set settings = case_columns(kind);
    for (const column *c = settings.items; *c; c++)
        if (column_specs[*c].implied && !row_has_value(row, *c) &&
            hb_option_applies(row_text(row, COL_PRECOND), option_name_of(*c)))
            row_set(row, *c, column_specs[*c].implied);
}

result_row row_copy(const result_row *row) {
    record cells = {.origin = row->cells.origin};
    list_extend(&cells.names, row->cells.names);
    list_extend(&cells.values, row->cells.values);
    return (result_row){cells};
}

bool is_of_score(const result_row *row) {
    return row_is(row, COL_FIGURE, "score") &&
           is_one_of(row_text(row, COL_EXPERIMENT),
                     "score score-simulated score-3d score-3d-simulated");
}

static const char *status_name(run_status status) {
    static const char *const names[STATUSES] = {[STATUS_MEASURED] = "measured",
                                                [STATUS_FAILED] = "failed",
                                                [STATUS_TIMEOUT] = "timeout",
                                                [STATUS_INTERRUPTED] = "interrupted",
                                                [STATUS_SKIPPED] = "skipped"};
    assert(status != STATUS_STOPPED);
    return status == STATUS_CONVERGED ? hb_stop_name(HB_CONVERGED) : names[status];
}

run_status row_status(const result_row *row) {
    for (run_status status = STATUS_CONVERGED; status < STATUSES; status++)
        if (row_is(row, COL_STATUS, status_name(status)))
            return status;
    return STATUS_STOPPED;
}

void row_set_status(result_row *row, run_status status) {
    row_set(row, COL_STATUS, status_name(status));
}

void row_set_check(result_row *row, bool passed) {
    row_set(row, COL_CHECK, passed ? "passed" : "failed");
}

bool failed_check(const result_row *row) {
    return row_is(row, COL_CHECK, "failed");
}

bool has_converged(const result_row *row) {
    return row_status(row) == STATUS_CONVERGED;
}

bool has_finished(const result_row *row) {
    const bool outside_a_sweep = row_has_value(row, COL_KERNEL) && !row_has_value(row, COL_STATUS);
    return has_converged(row) || row_status(row) == STATUS_MEASURED || outside_a_sweep;
}

bool converged_on_own_cores(const result_row *row) {
    return has_converged(row) && !row_flag(row, COL_OVERSUBSCRIBED);
}

bool passed_check(const result_row *row) {
    return has_finished(row) && !failed_check(row);
}

bool is_trusted(const result_row *row) {
    return passed_check(row) && !row_flag(row, COL_OVERSUBSCRIBED);
}

bool has_failed(const result_row *row) {
    return row_status(row) != STATUS_SKIPPED && !passed_check(row);
}

const char *why_untrusted(const result_row *row) {
    if (passed_check(row))
        return "oversubscribed";
    if (has_finished(row))
        return "failed the check";
    return row_text(row, COL_STATUS);
}

const char *failure_details(const result_row *row) {
    if (!has_finished(row) || !failed_check(row))
        return row_text(row, COL_REASON);
    if (row_has_value(row, COL_KERNEL))
        return format("%s differs from its plain twin", row_text(row, COL_KERNEL));
    if (!row_has_value(row, COL_ALLOWED_RESIDUAL))
        return "the true residual is above what the check allows";
    return format("the true residual is %.2e, and the check allows %.2e",
                  row_number(row, COL_RESIDUAL), row_number(row, COL_ALLOWED_RESIDUAL));
}
