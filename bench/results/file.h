// Tables of results as CSV files.
#ifndef BENCH_RESULTS_FILE_H
#define BENCH_RESULTS_FILE_H

#include "bench/results/table.h"

// These take any table as it stands, so that it can be written back. `path` is for messages.
hb_status table_parse(const char *path, const char *text, result_table *t, hb_message *message);
hb_status table_read(const char *path, result_table *t, hb_message *message);

const char *table_text(result_table t);

// A file of results that is to be rewritten, with the comments that a user has put above them.
typedef struct {
    const char *path;
    list comments;
    result_table rows;
} own_file;

// A file that is not there has no rows. One that holds anything but results is refused.
hb_status own_file_read(const char *path, own_file *file, hb_message *message);
hb_status own_file_write(const own_file *file, hb_message *message);

// Adds rows to such a file, keeping what is there, or prints them if the path is "-".
hb_status table_append(const char *path, result_table t, hb_message *message);

// Finds out, before long work, whether that could be done.
hb_status table_check_append(const char *path, hb_message *message);

// Reads results for their numbers, with the settings filled in that their release implied. Refuses
// a later format, and text where a number belongs. Any other table is of the kind NEITHER.
hb_status results_read(const char *path, result_table *t, results_kind *kind, hb_message *message);

#endif
