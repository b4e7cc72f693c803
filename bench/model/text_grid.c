// A model as a table of numbers in text, as editors and spreadsheets save it.
#include "bench/model/velocity_file.h"

#include "bench/text/files.h"
#include "bench/text/number.h"
#include "bench/text/record.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CELL = 64, LARGEST_MB = 256 };

bool looks_like_text(file_mapping file) {
    const size_t length = (size_t)hb_min((int64_t)file.length, 512);
    size_t digits = 0;
    size_t zeros = 0;
    size_t others = 0; // a few can be a byte-order mark, or letters in a title
    for (size_t i = 0; i < length; i++) {
        digits += isdigit(file.bytes[i]) != 0;
        zeros += file.bytes[i] == 0;
        others += file.bytes[i] && !isprint(file.bytes[i]) && !isspace(file.bytes[i]);
    }
    return digits > 0 && others <= 3 + (length - zeros) / 10;
}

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
            cell[length++] = (char)(*at == ',' ? '.' : *at);
    }
    while (length > 0 && isspace((unsigned char)cell[length - 1]))
        length--;
    cell[length] = '\0';
    return at + (at < end);
}

// "nan" and "inf" count as numbers here, so that they are refused with their place like any other.
static bool parse_cell(const char *cell, double *value) {
    char *end = NULL;
    *value = strtod(cell, &end);
    return end != cell && !*end && strlen(cell) < LONGEST_CELL - 1;
}

// A title, or the names of the columns: mostly words, and none that stands for a missing value.
static bool is_heading(const char *line, size_t length) {
    const list words = split(canonical(trimmed(line, length)), " \t,;|\"");
    size_t numbers = 0;
    for (size_t i = 0; i < words.count; i++) {
        if (*words.items[i] == '#' || list_has(split("na n/a null none", " "), words.items[i]))
            return false;
        numbers += is_number(words.items[i]);
    }
    return numbers <= 2 && 2 * numbers < words.count;
}

typedef struct {
    const char *path;
    double *values;
    int64_t columns, rows;
} grid;

static hb_status read_line(grid *g, const char *line, size_t length, int number,
                           hb_message *message) {
    const char separator = separator_of(line, length);
    int64_t count = 0;
    int64_t words = 0;
    int64_t first_word = 0;
    char word[LONGEST_CELL] = "";
    for (const char *at = line; at < line + length;) {
        char cell[LONGEST_CELL];
        at = read_cell(at, line + length, separator, cell);
        if (parse_cell(cell, &g->values[g->rows * g->columns + count])) {
            count++;
        } else if (words++ == 0) {
            first_word = count + 1;
            memcpy(word, cell, sizeof word);
        }
    }
    if (g->rows == 0 && words > 0 && is_heading(line, length))
        return HB_OK;
    if (words > 0)
        return REFUSE(message,
                      "%s:%d: '%s' in column %" PRId64 " is not a number; a grid holds velocities "
                      "alone, without labels or thousands marks",
                      g->path, number, word, first_word);
    if (g->rows > 0 && count != g->columns)
        return REFUSE(message,
                      "%s:%d: %" PRId64 " values, where the lines above have %" PRId64
                      "; every line "
                      "must have as many",
                      g->path, number, count, g->columns);
    g->columns = count;
    g->rows++;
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

hb_status read_text_grid(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (r->file.length > (size_t)LARGEST_MB << 20U)
        return REFUSE(message, "'%s' is larger than the limit of %d MB for text; save it as .npy",
                      r->path, LARGEST_MB);
    if (hints->memory && r->file.length > hints->memory / 3) // for the text and its numbers
        return REFUSE(message,
                      "'%s' is too large for every rank to read as text; save it as .npy, of "
                      "which each reads only its part",
                      r->path);
    const char *text = "";
    TRY(decode_text(r->path, (const char *)r->file.bytes, r->file.length, &text, message));
    grid g = {r->path, allocate(strlen(text) / 2 + 2, sizeof(double))};
    for (int number = 1; *text; number++) {
        text += strspn(text, " \t");
        size_t length = length_before_comment(text);
        while (length > 0 && strchr(" \t,;|", text[length - 1]))
            length--;
        if (length > 0)
            TRY(read_line(&g, text, length, number, message));
        text += strcspn(text, "\n");
        text += *text != '\0';
    }
    mapping_close(&r->file);
    r->file = (file_mapping){(const unsigned char *)g.values,
                             (size_t)(g.rows * g.columns) * sizeof(double), false};
    r->type = FLOAT64;
    r->big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    r->nx = g.columns;
    r->nz = g.rows;
    r->step_x = sizeof(double);
    r->step_z = r->step_x * g.columns;
    TRY(raster_check_shape(r, message));
    return settle_axes(r, hints, message);
}
