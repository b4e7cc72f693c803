// Files that appear whole or not at all: written under another name, then renamed.
#ifndef HB_SUPPORT_WHOLE_FILE_H
#define HB_SUPPORT_WHOLE_FILE_H

#include "solver/support/status.h"

#include <limits.h>

typedef struct {
    char target[PATH_MAX];
    char draft[PATH_MAX + 32]; // write here
} hb_whole_file;

// Creates the empty draft. Its name is unique across processes and hosts.
hb_status hb_whole_file_begin(hb_whole_file *file, const char *path, hb_message *message);

// Puts the draft in place if `status` is HB_OK, and otherwise removes it and returns `status`.
hb_status hb_whole_file_end(const hb_whole_file *file, hb_status status, hb_message *message);

// Finds out, before long work, whether `path` could be written.
hb_status hb_whole_file_check(const char *path, hb_message *message);

// Reports errno.
hb_status hb_cannot_write(const char *path, hb_message *message);

#endif
