// CSV. It is written as RFC 4180, and read also as spreadsheets save it.
#include "bench/text/csv.h"

#include "bench/text/files.h"
#include "bench/text/number.h"
#include "bench/text/whole_file.h"

#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_COLUMNS = 1000 };

typedef struct {
    const char *path, *at;
    int line;
    char separator;
} reader;

static bool looks_like_formula(const char *text) {
    const char first = text[strspn(text, "'")];
    return first && strchr("=+-@\t\r", first) && !is_number(text);
}

static hb_status read_quoted(reader *r, const char **field, hb_message *message) {
    const int first_line = r->line;
    const char *end = r->at + 1;
    for (; *end && (*end != '"' || end[1] == '"'); end += *end == '"' ? 2 : 1)
        r->line += *end == '\n';
    const char *const after = *end ? end + 1 + strspn(end + 1, " ") : end;
    if (!*end || (*after && *after != '\n' && *after != r->separator))
        return REFUSE(message,
                      "%s:%d: a quoted value is not closed, or has text after it; "
                      "double each quote within a value",
                      r->path, first_line);
    *field = replaced(trimmed(r->at + 1, (size_t)(end - r->at - 1)), "\"\"", "\"");
    r->at = after;
    return HB_OK;
}

// Reads one line's fields, less any empty ones at its end, and counts them all.
static hb_status read_fields(reader *r, list *fields, size_t *count, hb_message *message) {
    size_t filled = 0;
    *fields = (list){0};
    for (bool more = true; more; r->at += *r->at != '\0') {
        const char *field = "";
        r->at += strspn(r->at, " ");
        if (*r->at == '"') {
            TRY(read_quoted(r, &field, message));
        } else {
            const size_t length = strcspn(r->at, (char[]){r->separator, '\n', '\0'});
            field = trimmed(r->at, length);
            r->at += length;
        }
        list_add(fields, field + (*field == '\'' && looks_like_formula(field)));
        filled = *field ? fields->count : filled;
        more = *r->at == r->separator;
    }
    r->line++;
    *count = fields->count;
    fields->count = filled;
    return HB_OK;
}

// The commonest separator in the first line that has one, unless a "sep=" line names it.
static void find_separator(reader *r) {
    if (strncasecmp(r->at, "sep=", 4) == 0 && r->at[4] && r->at[5] == '\n') {
        r->separator = r->at[4];
        r->at += 6;
        r->line++;
        return;
    }
    const char *line = r->at;
    while (*line == '#' || (*line && line[strcspn(line, ",;\t|\n")] == '\n'))
        line += strcspn(line, "\n") + (strchr(line, '\n') != NULL);
    size_t most = 0;
    for (const char *candidate = ",;\t|"; *candidate; candidate++) {
        size_t count = 0;
        for (const char *c = line; *c && *c != '\n'; c++)
            count += *c == *candidate;
        if (count > most) {
            most = count;
            r->separator = *candidate;
        }
    }
}

static hb_status read_names(const char *origin, list fields, list *names, hb_message *message) {
    if (fields.count > MOST_COLUMNS)
        return REFUSE(message, "%s: more than %d columns; is this a table of results?", origin,
                      MOST_COLUMNS);
    for (size_t i = 0; i < fields.count; i++) {
        const char *const name = replaced(replaced(canonical(fields.items[i]), "-", "_"), " ", "_");
        if (list_intern(names, *name ? name : format("column_%zu", i + 1)) != i)
            return REFUSE(message, "%s: the column '%s' appears twice; remove one", origin, name);
    }
    return HB_OK;
}

// A comma in a number is a decimal mark where commas do not separate; "source" is two numbers.
static const char *with_decimal_point(const char *name, const char *value) {
    const char *const mended =
        strchr(value, ',') && !equal(name, "source") ? replaced(value, ",", ".") : value;
    return is_number(mended) ? mended : value;
}

hb_status csv_parse(const char *path, const char *text, table *rows, hb_message *message) {
    reader r = {path, text, 1, ','};
    find_separator(&r);
    list names = {0};
    *rows = (table){0};
    while (*r.at) {
        record row = {.origin = format("%s:%d", path, r.line)};
        if (*r.at == '#' && names.count == 0) {
            r.at += strcspn(r.at, "\n");
            continue;
        }
        list fields;
        size_t count = 0;
        TRY(read_fields(&r, &fields, &count, message));
        if (fields.count == 0 || (names.count == 0 && fields.count == 1)) // blank, or a title
            continue;
        if (names.count == 0) {
            TRY(read_names(row.origin, fields, &names, message));
            continue;
        }
        if (fields.count > names.count || count < names.count)
            return REFUSE(message,
                          "%s: %zu values under %zu column names; the line is cut "
                          "short, or a value with '%c' in it needs quotes",
                          row.origin, count, names.count, r.separator);
        list_extend(&row.names, names);
        for (size_t i = 0; i < names.count; i++) {
            const char *const value = i < fields.count ? fields.items[i] : "";
            list_add(&row.values,
                     r.separator == ',' ? value : with_decimal_point(names.items[i], value));
        }
        table_add(rows, row);
    }
    if (names.count == 0 && text[strspn(text, " \t\n")])
        return REFUSE(message, "%s:1: no line of column names; this is not a CSV file", path);
    return HB_OK;
}

hb_status csv_read(const char *path, table *rows, hb_message *message) {
    const char *text = "";
    TRY(read_text(path, &text, message));
    return csv_parse(path, text, rows, message);
}

static void put_line(FILE *out, list columns, const record *row) {
    for (size_t i = 0; i < columns.count; i++) {
        const char *const value = row ? record_get(row, columns.items[i]) : columns.items[i];
        const char *const quote = strpbrk(value, ",\"\r\n") ? "\"" : "";
        fprintf(out, "%s%s%s%s%s", i ? "," : "", quote, looks_like_formula(value) ? "'" : "",
                *quote ? replaced(value, "\"", "\"\"") : value, quote);
    }
    fputc('\n', out);
}

const char *csv_text(table rows) {
    const list columns = table_columns(rows);
    buffer b;
    FILE *const out = buffer_open(&b);
    put_line(out, columns, NULL);
    for (size_t i = 0; i < rows.count; i++)
        put_line(out, columns, &rows.rows[i]);
    return buffer_close(&b);
}

static bool is_stream(const char *path) {
    struct stat about;
    return equal(path, "-") ||
           (stat(path, &about) == 0 && (S_ISCHR(about.st_mode) || S_ISFIFO(about.st_mode)));
}

hb_status csv_check_append(const char *path, hb_message *message) {
    if (is_stream(path))
        return HB_OK;
    table rows;
    TRY(whole_file_check(path, message));
    return file_exists(path) ? csv_read(path, &rows, message) : HB_OK;
}

static hb_status rewrite_with(const char *path, table rows, hb_message *message) {
    table all = {0};
    if (file_exists(path))
        TRY(csv_read(path, &all, message));
    for (size_t i = 0; i < rows.count; i++)
        table_add(&all, rows.rows[i]);
    return write_text(path, csv_text(all), message);
}

hb_status csv_append(const char *path, table rows, hb_message *message) {
    if (is_stream(path)) {
        FILE *const out = equal(path, "-") ? stdout : fopen(path, "w");
        const bool written = out && fputs(csv_text(rows), out) >= 0;
        const bool flushed = out && (out == stdout ? fflush(out) : fclose(out)) == 0;
        return written && flushed ? HB_OK : cannot_write(path, message);
    }
    // The file is replaced as a whole, so writers take turns by locking its folder.
    const int folder = open(folder_of(path), O_RDONLY);
    if (folder >= 0)
        flock(folder, LOCK_EX);
    const hb_status status = rewrite_with(path, rows, message);
    if (folder >= 0)
        close(folder);
    return status;
}
