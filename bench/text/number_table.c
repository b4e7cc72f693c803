// A table of numbers in text, as editors and spreadsheets save it.
#include "bench/text/number_table.h"

#include "bench/text/heading.h"
#include "bench/text/number.h"
#include "bench/text/record.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CELL = 64 };

// Where a comma stands between digits beside other separators, it is a decimal mark.
static char separator_of(const char *line, size_t length) {
    for (const char *mark = ";|\t"; *mark; mark++)
        if (memchr(line, *mark, length) && (*mark != '\t' || !memmem(line, length, ",\t", 2)))
            return (char)(*mark == '\t' && memchr(line, ' ', length) ? ' ' : *mark);
    const size_t first = strcspn(line, " \n");
    const bool spaced =
        first < length && line[first - 1] != ',' && line[first + strspn(line + first, " ")] != ',';
    return memchr(line, ',', length) && !spaced ? ',' : ' ';
}

// Copies a cell without its quotes and outer spaces, and returns where the next begins.
static const char *read_cell(const char *at, const char *end, char separator,
                             char cell[LONGEST_CELL]) {
    size_t length = 0;
    while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    for (bool quoted = false; at < end; at++) {
        if (!quoted && (*at == separator || (separator == ' ' && *at == '\t')))
            break;
        quoted ^= *at == '"';
        if (*at != '"' && length < LONGEST_CELL - 1)
            cell[length++] = *at;
    }
    while (length > 0 && isspace((unsigned char)cell[length - 1]))
        length--;
    cell[length] = '\0';
    return at + (at < end);
}

// "nan" and "inf" count as numbers here, so that they are refused with their place like any other.
static bool parse_cell(const char *cell, double *value) {
    char pointed[LONGEST_CELL] = {0};
    if (strpbrk(cell, "xX")) // strtod would take it for hexadecimal
        return false;
    for (size_t i = 0; cell[i]; i++) // Fortran writes the exponent of a double with D
        pointed[i] = (char)(cell[i] == ',' ? '.' : strchr("dD", cell[i]) ? 'e' : cell[i]);
    char *end = NULL;
    *value = strtod(pointed, &end);
    return end != pointed && !*end && strlen(cell) < LONGEST_CELL - 1;
}

static bool may_have_thousands_mark(const char *cell, char mark) {
    static const char DIGITS[] = "0123456789";
    const size_t before = strspn(cell, DIGITS);
    return before >= 1 && before <= 3 && *cell != '0' && cell[before] == mark &&
           strspn(cell + before + 1, DIGITS) == 3 && !cell[before + 4];
}

static list words_of(const char *line, size_t length) {
    return split(canonical(trimmed(line, length)), " \t,;|\"");
}

// A title, or the names of the columns: mostly words, and none that stands for a missing value.
static bool is_heading(list words) {
    size_t numbers = 0;
    for (size_t i = 0; i < words.count; i++) {
        if (*words.items[i] == '#' || list_has(split("na n/a null none", " "), words.items[i]))
            return false;
        numbers += is_number(words.items[i]);
    }
    return numbers <= 2 && 2 * numbers < words.count;
}

// What the numbers so far show of a comma or a point within them.
typedef struct {
    bool is_decimal;
    const char *doubtful; // the first number in which it may mark thousands
    int line;
} mark_use;

typedef struct {
    const char *path, *holds;
    number_table *table;
    list titles, comments; // the lines above the numbers
    mark_use comma, point;
    bool semicolons; // which go with decimal commas, and so with points that mark thousands
} reader;

static void note_mark(mark_use *use, char mark, const char *cell, int line) {
    if (!strchr(cell, mark))
        return;
    if (!may_have_thousands_mark(cell, mark)) {
        use->is_decimal = true;
    } else if (!use->doubtful) {
        use->doubtful = format("%s", cell);
        use->line = line;
    }
}

static void settle_marks(const reader *r) {
    const mark_use *open = NULL;
    if (r->comma.doubtful && !r->comma.is_decimal)
        open = &r->comma;
    else if (r->comma.is_decimal || (r->semicolons && !r->point.is_decimal))
        open = &r->point;
    if (open) {
        r->table->doubtful = open->doubtful;
        r->table->doubtful_line = open->line;
    }
}

static hb_status read_line(reader *r, const char *line, size_t length, int number,
                           hb_message *message) {
    number_table *const t = r->table;
    const char separator = separator_of(line, length);
    int64_t count = 0;
    int64_t words = 0;
    int64_t first_word = 0;
    char word[LONGEST_CELL] = "";
    for (const char *at = line; at < line + length;) {
        char cell[LONGEST_CELL];
        at = read_cell(at, line + length, separator, cell);
        if (parse_cell(cell, &t->values[t->rows * t->columns + count])) {
            note_mark(&r->comma, ',', cell, number);
            note_mark(&r->point, '.', cell, number);
            count++;
        } else if (words++ == 0) {
            first_word = count + 1;
            memcpy(word, cell, sizeof word);
        }
    }
    if (t->rows == 0 && words > 0 && is_heading(words_of(line, length))) {
        list_add(&r->titles, trimmed(line, length));
        return HB_OK;
    }
    if (words > 0)
        return REFUSE(message,
                      "%s:%d: '%s' in column %" PRId64 " is not a number; %s"
                      ", without labels or thousands marks",
                      r->path, number, word, first_word, r->holds);
    if (t->rows > 0 && count != t->columns)
        return REFUSE(message,
                      "%s:%d: %" PRId64 " values, where the lines above have %" PRId64
                      "; every line "
                      "must have as many",
                      r->path, number, count, t->columns);
    r->semicolons = r->semicolons || separator == ';';
    t->columns = count;
    t->lines = grow(t->lines, (size_t)t->rows, sizeof number);
    t->lines[t->rows++] = number;
    return HB_OK;
}

// A spreadsheet's #N/A, #DIV/0! or #### is a missing value, not a comment.
static size_t length_before_comment(const char *line) {
    const size_t length = strcspn(line, "#\n");
    const char *const mark = line + length;
    const size_t word = *mark == '#' ? strspn(mark + 1, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    const bool error =
        word > 1 && strchr("!?,;|\t\n", mark[1 + word]) && mark[strspn(mark, "#")] != '\n';
    return error || strncmp(mark, "#N/A", 4) == 0 ? strcspn(line, "\n") : length;
}

hb_status number_table_parse(const char *path, const char *text, const char *holds,
                             number_table *table, hb_message *message) {
    *table = (number_table){allocate(strlen(text) / 2 + 2, sizeof(double))};
    reader r = {path, holds, table};
    for (int number = 1; *text; number++) {
        text += strspn(text, " \t");
        size_t length = length_before_comment(text);
        bool ends_empty = false;
        for (; length > 0 && strchr(" \t,;|", text[length - 1]); length--)
            ends_empty = ends_empty || text[length - 1] != ' ';
        const int64_t rows = table->rows;
        if (length > 0)
            TRY(read_line(&r, text, length, number, message));
        else if (*text == '#' && table->rows == 0) // as NumPy writes a heading
            list_add(&r.comments, trimmed(text + 1, strcspn(text + 1, "\n")));
        table->rows_ending_empty += ends_empty && table->rows > rows;
        text += strcspn(text, "\n");
        text += *text != '\0';
    }
    settle_marks(&r);
    table->heading = find_heading(r.titles, r.comments, table->columns);
    table->above = format("%s %s", join(r.comments, " "), join(r.titles, " "));
    return HB_OK;
}
