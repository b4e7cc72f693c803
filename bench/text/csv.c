// CSV. It is written as RFC 4180, and read also as spreadsheets save it.
#include "bench/text/csv.h"

#include "bench/text/number.h"

#include <string.h>
#include <strings.h>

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

static hb_status read_quoted(reader *r, const char **cell, hb_message *message) {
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
    *cell = replaced(trimmed(r->at + 1, (size_t)(end - r->at - 1)), "\"\"", "\"");
    r->at = after;
    return HB_OK;
}

// Reads one line's cells, less any empty ones at its end, and counts them all.
static hb_status read_cells(reader *r, list *cells, size_t *count, hb_message *message) {
    size_t filled = 0;
    *cells = (list){0};
    for (bool more = true; more; r->at += *r->at != '\0') {
        const char *cell = "";
        r->at += strspn(r->at, " ");
        if (*r->at == '"') {
            TRY(read_quoted(r, &cell, message));
        } else {
            const size_t length = strcspn(r->at, (char[]){r->separator, '\n', '\0'});
            cell = trimmed(r->at, length);
            r->at += length;
        }
        list_add(cells, cell + (*cell == '\'' && looks_like_formula(cell)));
        filled = *cell ? cells->count : filled;
        more = *r->at == r->separator;
    }
    r->line++;
    *count = cells->count;
    cells->count = filled;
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

static hb_status read_names(const char *origin, list cells, list *names, hb_message *message) {
    if (cells.count > MOST_COLUMNS)
        return REFUSE(message, "%s: more than %d columns; is this a table of results?", origin,
                      MOST_COLUMNS);
    for (size_t i = 0; i < cells.count; i++) {
        const char *const name = replaced(replaced(canonical(cells.items[i]), "-", "_"), " ", "_");
        if (list_intern(names, *name ? name : format("column_%zu", i + 1)) != i)
            return REFUSE(message, "%s: the column '%s' appears twice; remove one", origin, name);
    }
    return HB_OK;
}

hb_status csv_parse(const char *path, const char *text, csv_file *file, hb_message *message) {
    reader r = {path, text, 1, ','};
    find_separator(&r);
    list names = {0};
    *file = (csv_file){.separator = r.separator};
    while (*r.at) {
        record row = {.origin = format("%s:%d", path, r.line)};
        if (*r.at == '#' && names.count == 0) {
            const size_t length = strcspn(r.at, "\n");
            list_add(&file->comments, trimmed(r.at, length));
            r.at += length;
            continue;
        }
        list cells;
        size_t count = 0;
        TRY(read_cells(&r, &cells, &count, message));
        if (cells.count == 0)
            continue;
        if (names.count == 0 && cells.count == 1) { // a title
            list_add(&file->comments, format("# %s", replaced(cells.items[0], "\n", " ")));
            continue;
        }
        if (names.count == 0) {
            TRY(read_names(row.origin, cells, &names, message));
            continue;
        }
        if (cells.count > names.count || count < names.count)
            return REFUSE(message,
                          "%s: %zu values under %zu column names; the line is cut "
                          "short, or a value with '%c' in it needs quotes",
                          row.origin, count, names.count, r.separator);
        list_extend(&row.names, names);
        for (size_t i = 0; i < names.count; i++)
            list_add(&row.values, i < cells.count ? cells.items[i] : "");
        file->records = grow(file->records, file->count, sizeof row);
        file->records[file->count++] = row;
    }
    if (names.count == 0 && text[strspn(text, " \t\n")])
        return REFUSE(message, "%s:1: no line of column names; this is not a CSV file", path);
    file->names = names;
    return HB_OK;
}

const char *csv_cell(const char *value) {
    const char *const guard = looks_like_formula(value) ? "'" : "";
    if (strpbrk(value, ",\"\r\n"))
        return format("\"%s%s\"", guard, replaced(value, "\"", "\"\""));
    return *guard ? format("%s%s", guard, value) : value;
}

static void put_line(FILE *out, list columns, const record *row) {
    for (size_t i = 0; i < columns.count; i++) {
        const char *const value = row ? record_get(row, columns.items[i]) : columns.items[i];
        fprintf(out, "%s%s", i ? "," : "", csv_cell(value));
    }
    fputc('\n', out);
}

const char *csv_text(const record *records, size_t count) {
    list columns = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < records[i].names.count; j++)
            list_intern(&columns, records[i].names.items[j]);
    buffer b;
    FILE *const out = buffer_open(&b);
    put_line(out, columns, NULL);
    for (size_t i = 0; i < count; i++)
        put_line(out, columns, &records[i]);
    return buffer_close(&b);
}
