// CSV. It is written as RFC 4180, and read also as spreadsheets save it.
#ifndef BENCH_TEXT_CSV_H
#define BENCH_TEXT_CSV_H

#include "bench/text/record.h"

// Column names become lower case, with '_' for '-' and ' '. `path` is for messages.
hb_status csv_parse(const char *path, const char *text, table *rows, hb_message *message);
hb_status csv_read(const char *path, table *rows, hb_message *message);

// Text that a spreadsheet would take for a formula gets a leading apostrophe, which reading
// removes.
const char *csv_text(table rows);

// Adds rows to a file, keeping what is there, or prints them if the path is "-".
hb_status csv_append(const char *path, table rows, hb_message *message);

// Finds out, before long work, whether that could be done.
hb_status csv_check_append(const char *path, hb_message *message);

#endif
