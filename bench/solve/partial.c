// The folder in which a file grows source by source, and outlives a kill.
#include "bench/solve/partial.h"

#include "bench/text/files.h"
#include "bench/text/number.h"
#include "bench/text/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char FORMAT_VERSION[] = "1";
static const char LOG_HEADING[] = "source,begin,end,checksum,iterations,cycles,residual,allowed_"
                                  "residual,check,projection,square\n";
enum {
    SOURCE,
    BEGIN,
    END,
    CHECKSUM,
    ITERATIONS,
    CYCLES,
    RESIDUAL,
    ALLOWED,
    CHECK,
    PROJECTION,
    SQUARE,
    LOG_COLUMNS
};

// What is written outlives its process at once. To outlive the node it must be flushed, which is
// too slow to do for each of many fast sources. The checksums show what a crash has then lost.
static const double FLUSH_SECONDS = 5;

static const char *log_path(const partial_file *p) {
    return format("%s/done.csv", p->folder);
}

static const char *description_path(const partial_file *p) {
    return format("%s/survey.txt", p->folder);
}

// A lock ends with its process, so a kill leaves none behind.
static hb_status lock_folder(partial_file *p, hb_message *message) {
    if (mkdir(p->folder, 0777) != 0 && errno != EEXIST)
        return cannot_write(p->folder, message);
    p->log = open(log_path(p), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (p->log < 0)
        return cannot_write(log_path(p), message);
    const int error = flock(p->log, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    struct stat found; // a run that ended just now has removed the log that was opened
    if (error == EWOULDBLOCK || (fstat(p->log, &found) == 0 && found.st_nlink == 0)) {
        close(p->log);
        return REFUSE(message,
                      "another run is writing '%s'; wait for it to end, or name another file",
                      p->target);
    }
    if (error)
        print_warning("cannot lock '%s' (%s); see that no other run writes '%s' at the same time",
                      p->folder, strerror(error), p->target);
    return HB_OK;
}

// The whole lines of a file. A kill may have cut the last one short, and a crash filled it with
// zeros. Each keeps its line feed.
static hb_status read_lines(const char *path, list *lines, hb_message *message) {
    FILE *const in = fopen(path, "r");
    if (!in && errno == ENOENT)
        return HB_OK;
    char line[BUFSIZ];
    while (in && fgets(line, sizeof line, in) && ends_with(line, "\n"))
        list_add(lines, format("%s", line));
    const int error = !in || ferror(in) ? errno : 0;
    if (in)
        fclose(in);
    return error ? REFUSE(message, "cannot read '%s': %s; mend that, or name another file", path,
                          strerror(error))
                 : HB_OK;
}

static hb_status read_description(partial_file *p, hb_message *message) {
    list lines = {0};
    TRY(read_lines(description_path(p), &lines, message));
    for (size_t i = 0; i < lines.count; i++) {
        const list sides = split(lines.items[i], "=");
        if (sides.count == 2)
            record_set(&p->kept, sides.items[0], sides.items[1]);
    }
    const char *const version = record_get(&p->kept, "format");
    if (*version && !equal(version, FORMAT_VERSION))
        return REFUSE(message,
                      "'%s' was left by a later release of helmbench; finish its survey with that "
                      "one, or delete the folder to start again",
                      p->folder);
    return HB_OK;
}

static bool parse_log_line(const char *line, size_t source, finished_source *entry) {
    const list cells = split(line, ",");
    double v[LOG_COLUMNS] = {0};
    if (cells.count < LOG_COLUMNS)
        return false;
    for (int i = 0; i < LOG_COLUMNS; i++)
        if (i != CHECKSUM && i != CHECK &&
            (!parse_number(cells.items[i], &v[i]) ||
             (i <= CYCLES && (v[i] < 0 || v[i] > (i <= END ? 0x1p62 : INT_MAX)))))
            return false;
    *entry = (finished_source){(int64_t)v[BEGIN],
                               (int64_t)v[END],
                               strtoull(cells.items[CHECKSUM], NULL, 16),
                               {(int)v[ITERATIONS], (int)v[CYCLES], v[RESIDUAL], v[ALLOWED],
                                equal(cells.items[CHECK], "passed"), v[PROJECTION], v[SQUARE]}};
    return v[SOURCE] == (double)(source + 1) && entry->begin < entry->end;
}

static hb_status read_log(partial_file *p, hb_message *message) {
    list lines = {0};
    TRY(read_lines(log_path(p), &lines, message));
    int64_t length = lines.count > 0 ? (int64_t)strlen(lines.items[0]) : 0;
    finished_source entry;
    for (size_t i = 1; i < lines.count && parse_log_line(lines.items[i], i - 1, &entry); i++) {
        entry.log_end = length += (int64_t)strlen(lines.items[i]);
        APPEND(&p->done, entry);
    }
    p->logged = p->done.count;
    return HB_OK;
}

static bool holds_source(FILE *in, const finished_source *source) {
    const int64_t begin = source->checksum ? source->begin : source->end - 1;
    if (fseeko(in, begin, SEEK_SET) != 0)
        return false;
    uint64_t sum = CHECKSUM_START;
    for (int64_t at = begin; at < source->end; at += BUFSIZ) {
        char chunk[BUFSIZ];
        const size_t wanted = (size_t)hb_min(source->end - at, BUFSIZ);
        if (fread(chunk, 1, wanted, in) != wanted)
            return false;
        sum = checksum_of(sum, chunk, wanted);
    }
    return !source->checksum || sum == source->checksum;
}

// A run may also have been killed after it had put its draft in place.
static void verify_sources(partial_file *p) {
    const bool is_whole = (double)p->logged == record_number(&p->kept, "source count");
    const bool may_be_placed = is_whole && !file_exists(p->draft);
    FILE *const in = fopen(may_be_placed ? p->target : p->draft, "rb");
    size_t held = 0;
    while (in && held < p->logged && holds_source(in, &p->done.items[held]))
        held++;
    if (in)
        fclose(in);
    p->is_placed = may_be_placed && held == p->logged;
    p->done.count = may_be_placed && !p->is_placed ? 0 : held;
}

hb_status partial_open(partial_file *p, const char *path, const char *draft_name,
                       hb_message *message) {
    struct stat found; // renaming onto a symbolic link would replace the link, so follow it
    const bool is_link = lstat(path, &found) == 0 && S_ISLNK(found.st_mode);
    *p = (partial_file){.target = is_link ? absolute_path(path) : path};
    p->folder = format("%s.partial", p->target);
    p->draft = format("%s/%s", p->folder, draft_name);
    TRY(lock_folder(p, message));
    hb_status status = read_description(p, message);
    if (status == HB_OK)
        status = read_log(p, message);
    p->is_open = status == HB_OK;
    if (!p->is_open) {
        close(p->log);
        return status;
    }
    verify_sources(p);
    record_set(&p->survey, "format", FORMAT_VERSION);
    return partial_expect(p, "content", draft_name, message);
}

// Work that is in place, and a survey that finished no source, have nothing to lose.
hb_status partial_expect(partial_file *p, const char *name, const char *value,
                         hb_message *message) {
    record_set(&p->survey, name, value);
    const char *const kept = record_get(&p->kept, name);
    if (equal(kept, value))
        return HB_OK;
    if (p->is_placed || p->logged == 0) {
        p->is_placed = false;
        p->logged = p->done.count = 0;
        return HB_OK;
    }
    const bool is_telling =
        *kept && !starts_with(kept, CHECKSUM_MARK) && !starts_with(value, CHECKSUM_MARK);
    return REFUSE(
        message,
        "'%s' keeps %zu source%s of another survey, which differs in its %s%s; finish "
        "that one with its own inputs, or name another file, or delete the folder to start again",
        p->folder, p->logged, p->logged > 1 ? "s" : "", name,
        is_telling ? format(" (%.64s there, %s here)", kept, value) : "");
}

// Ends the file after these bytes, and makes it if need be.
static bool end_file_with(const char *path, const char *text, int64_t offset) {
    const int descriptor = open(path, O_WRONLY | O_CREAT, 0666);
    const bool written = descriptor >= 0 && ftruncate(descriptor, offset) == 0 &&
                         write_at(descriptor, text, (int64_t)strlen(text), offset) &&
                         (!*text || fsync(descriptor) == 0);
    return descriptor >= 0 && close(descriptor) == 0 && written;
}

static int64_t log_length(const partial_file *p) {
    return p->done.count > 0 ? p->done.items[p->done.count - 1].log_end
                             : (int64_t)strlen(LOG_HEADING);
}

// The log is emptied first, so that it never names sources under another survey's description.
static hb_status start_afresh(const partial_file *p, hb_message *message) {
    list lines = {0};
    for (size_t i = 0; i < p->survey.names.count; i++)
        list_add(&lines, format("%s = %s\n", p->survey.names.items[i], p->survey.values.items[i]));
    const bool written =
        ftruncate(p->log, 0) == 0 && write_at(p->log, LOG_HEADING, log_length(p), 0) &&
        end_file_with(description_path(p), join(lines, ""), 0) && end_file_with(p->draft, "", 0);
    return written ? HB_OK : cannot_write(p->target, message);
}

hb_status partial_begin(partial_file *p, hb_message *message) {
    if (p->done.count < p->logged)
        print_warning(
            "'%s' is cut short or changed from source %zu on, so it is solved again from there",
            p->draft, p->done.count + 1);
    p->logged = p->done.count;
    p->last_flush = MPI_Wtime();
    if (p->done.count == 0)
        return start_afresh(p, message);
    const bool cut = ftruncate(p->log, log_length(p)) == 0 &&
                     end_file_with(p->draft, "", p->done.items[p->done.count - 1].end);
    return cut ? HB_OK : cannot_write(p->target, message);
}

hb_status partial_write(const partial_file *p, file_bytes bytes, int64_t offset,
                        hb_message *message) {
    const int draft = open(p->draft, O_WRONLY);
    const bool written = draft >= 0 && write_at(draft, bytes.bytes, (int64_t)bytes.length, offset);
    return draft >= 0 && close(draft) == 0 && written ? HB_OK : cannot_write(p->target, message);
}

static bool flush(partial_file *p) {
    const int draft = open(p->draft, O_WRONLY);
    const bool flushed = draft >= 0 && fdatasync(draft) == 0 && fdatasync(p->log) == 0;
    p->last_flush = MPI_Wtime();
    return draft >= 0 && close(draft) == 0 && flushed;
}

hb_status partial_add(partial_file *p, const finished_source *source, hb_message *message) {
    const source_result *const r = &source->result;
    const char *const line =
        format("%zu,%" PRId64 ",%" PRId64 ",0x%" PRIx64 ",%d,%d,%.17g,%.17g,%s,%.17g,%.17g\n",
               p->done.count + 1, source->begin, source->end, source->checksum, r->iterations,
               r->cycles, r->residual, r->allowed_residual, r->passed ? "passed" : "failed",
               r->projection, r->square);
    finished_source entry = *source;
    entry.log_end = log_length(p) + (int64_t)strlen(line);
    if (!write_at(p->log, line, (int64_t)strlen(line), log_length(p)))
        return cannot_write(p->target, message);
    APPEND(&p->done, entry);
    p->logged++;
    const bool is_due = MPI_Wtime() - p->last_flush > FLUSH_SECONDS;
    return !is_due || flush(p) ? HB_OK : cannot_write(p->target, message);
}

hb_status partial_place(partial_file *p, hb_message *message) {
    if (!p->is_placed)
        TRY(put_in_place(p->draft, p->target, message));
    p->is_placed = true;
    return HB_OK;
}

// The log is emptied first and removed last, since it both claims the work and holds the lock.
void partial_close(partial_file *p, bool is_over) {
    if (!p->is_open)
        return;
    const bool removes = (is_over || p->logged == 0) && ftruncate(p->log, 0) == 0;
    if (removes) {
        unlink(p->draft);
        unlink(description_path(p));
        unlink(log_path(p));
    }
    close(p->log); // before rmdir, as NFS keeps an open file under another name
    if (removes)
        rmdir(p->folder);
    p->is_open = false;
}
