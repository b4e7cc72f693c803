// Files that appear whole or not at all: written under another name, then renamed.
#ifndef BENCH_TEXT_WHOLE_FILE_H
#define BENCH_TEXT_WHOLE_FILE_H

#include "bench/support/errors.h"

#include <limits.h>

typedef struct {
    char target[PATH_MAX];
    char draft[PATH_MAX + 32]; // write here
} whole_file;

// Creates the empty draft. Its name is unique across processes and hosts.
hb_status whole_file_begin(whole_file *file, const char *path, hb_message *message);

// Puts the draft in place if `status` is HB_OK, and otherwise removes it and returns `status`.
hb_status whole_file_end(const whole_file *file, hb_status status, hb_message *message);

// Finds out, before long work, whether `path` could be written.
hb_status whole_file_check(const char *path, hb_message *message);

// Flushes a finished draft to the disk, and renames it. After a failure the draft is still there.
hb_status put_in_place(const char *draft, const char *target, hb_message *message);

// Writes all the bytes, or sets errno.
bool write_at(int descriptor, const void *data, int64_t bytes, int64_t offset);

// Reports errno.
hb_status cannot_write(const char *path, hb_message *message);

#endif
