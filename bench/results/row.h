// One row of results, and what it says of how its run ended.
#ifndef BENCH_RESULTS_ROW_H
#define BENCH_RESULTS_ROW_H

#include "bench/results/columns.h"
#include "bench/text/record.h"

// The cells stay text, in the order in which they were read or first set, so that a row is written
// as it was spelled and with any columns that a user has added. Only results/ looks into them.
typedef struct {
    record cells;
} result_row;

// An empty row that stems from "file:line", and that place of any row that has one.
result_row row_from(const char *origin);
const char *row_origin(const result_row *row);

bool row_is_empty(const result_row *row);
bool row_has_column(const result_row *row, column c);
bool row_has_value(const result_row *row, column c);

// A missing value reads as the empty string, as NaN, or as false.
const char *row_text(const result_row *row, column c);
double row_number(const result_row *row, column c);
bool row_flag(const result_row *row, column c);

// Whether the text is this, in any letter case.
bool row_is(const result_row *row, column c, const char *text);

// One string for the canonical values of some columns, to group or to match rows by.
const char *row_key(const result_row *row, column_set columns);

void row_set(result_row *row, column c, const char *text);
void row_set_flag(result_row *row, column c, bool value);

// A count in full, and a real number to six digits. One that is not finite is left empty.
void row_set_number(result_row *row, column c, double value);

void row_set_from(result_row *row, const result_row *from, column_set columns);

// Gives a stored row the settings that its release implied.
void row_fill_implied(result_row *row, results_kind kind);

// One that can be changed without changing the original.
result_row row_copy(const result_row *row);

// Any sweep may have a figure like the score's, and is not judged for that.
bool is_of_score(const result_row *row);

typedef enum {
    STATUS_STOPPED, // the solver gave up, and the column has its word for why; or there is none
    STATUS_CONVERGED,
    STATUS_MEASURED, // a kernel's, in a sweep
    STATUS_FAILED,   // the program gave no row
    STATUS_TIMEOUT,
    STATUS_INTERRUPTED,
    STATUS_SKIPPED,
    STATUSES
} run_status;

run_status row_status(const result_row *row);
void row_set_status(result_row *row, run_status status);

// The check is a solve's residual, or a kernel's agreement with its twin.
void row_set_check(result_row *row, bool passed);
bool failed_check(const result_row *row);

// Any of these may hold of a row that failed its check. A sweep's run is done once it has finished:
// it converged, or timed its kernel.
bool has_finished(const result_row *row);
bool has_converged(const result_row *row);
bool converged_on_own_cores(const result_row *row);

// Whether a solve converged and met its residual, or a kernel matched its twin.
bool passed_check(const result_row *row);

// Whether a row's time may be used: it passed its check, on cores of its own.
bool is_trusted(const result_row *row);

// Whether it was run, and did not pass.
bool has_failed(const result_row *row);

// A few words on why a row is not trusted, which are the same for all rows of that kind; and the
// particulars of a failure or a skip.
const char *why_untrusted(const result_row *row);
const char *failure_details(const result_row *row);

#endif
