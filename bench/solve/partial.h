// The folder in which a file grows source by source, and outlives a kill. It holds the draft, a
// description of the survey, and a log that names a source only once its bytes are written. One
// process keeps it. docs/surveys.md has the formats.
#ifndef BENCH_SOLVE_PARTIAL_H
#define BENCH_SOLVE_PARTIAL_H

#include "bench/solve/outcome.h"
#include "bench/text/bytes.h"
#include "bench/text/record.h"

typedef struct {
    int64_t begin, end; // of its bytes in the draft
    uint64_t checksum;  // of those; 0 if they were flushed to the disk instead
    source_result result;
    int64_t log_end; // where its line ends
} finished_source;

typedef struct {
    const char *target, *folder, *draft;
    bool is_open;
    int log;             // the descriptor, which also holds the lock
    record kept, survey; // as an earlier run described its survey, and as this one does
    struct {
        finished_source *items;
        size_t count;
    } done;
    size_t logged;  // the sources that the earlier log names, whether or not the draft has them
    bool is_placed; // whether the draft has become the target
    double last_flush;
} partial_file;

// Makes or finds the folder beside `path`, locks it, and sees which sources are there in full.
hb_status partial_open(partial_file *p, const char *path, const char *draft_name,
                       hb_message *message);

// Adds to the survey's description, and refuses if there is work that was described otherwise.
hb_status partial_expect(partial_file *p, const char *name, const char *value, hb_message *message);

// Stores the description, and cuts off whatever follows the last finished source. Until then,
// nothing that an earlier run has left is changed.
hb_status partial_begin(partial_file *p, hb_message *message);

// To the draft.
hb_status partial_write(const partial_file *p, file_bytes bytes, int64_t offset,
                        hb_message *message);

// Logs the next source, whose bytes must have been written.
hb_status partial_add(partial_file *p, const finished_source *source, hb_message *message);

hb_status partial_place(partial_file *p, hb_message *message);

// Removes the folder if the survey `is_over` or there is no work in it. It need not be open.
void partial_close(partial_file *p, bool is_over);

#endif
