// A model as a table of numbers in text, as editors and spreadsheets save it.
#include "bench/model/formats.h"

#include "bench/text/files.h"
#include "bench/text/heading.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { LARGEST_MB = 256 };

// As a real number, since the shape is not yet checked.
static double samples_in(hb_index shape) {
    return (double)shape.x * (double)shape.y * (double)shape.z;
}

// Floats of a few km/s can be printable too, but have a mark in their first or last byte that
// begins no number.
bool is_printable_text(file_mapping file, const model_hints *hints) {
    if (is_raw(file, hints) && file.length > 8 &&
        (memchr(file.bytes, '@', 8) || memchr(file.bytes, '?', 8)))
        return false;
    bool has_digit = false;
    for (size_t i = 0; i < file.length && i < 4096; i++) {
        if (!isprint(file.bytes[i]) && !isspace(file.bytes[i]))
            return false;
        has_digit = has_digit || isdigit(file.bytes[i]);
    }
    // So can 16-bit integers be: 2600 is a bracket and a line feed.
    return has_digit || (double)file.length != 2 * samples_in(hints->shape);
}

bool looks_like_text(file_mapping file, const model_hints *hints) {
    (void)hints;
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

// Many programs end each line with a separator, but a column may also have been lost.
static hb_status check_last_column(velocity_file *v, const number_table *g, hb_message *message) {
    if (g->rows_ending_empty == 0)
        return HB_OK;
    if ((int64_t)g->heading.count == g->columns + 1)
        return REFUSE(
            message,
            "the last column of '%s', '%.64s', is empty; fill it in, or delete it with its name",
            v->raster.path, g->heading.items[g->columns]);
    list_add(&v->warnings, format("lines of '%s' end in an empty cell, which is left out; check "
                                  "that it should have %" PRId64 " columns",
                                  v->raster.path, g->columns));
    return HB_OK;
}

// The numbers stand one after another, as in a raw file.
static hb_status read_run(velocity_file *v, int64_t count, const model_hints *hints,
                          hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (samples_in(hints->shape) != (double)count && hints->shape.y > 1)
        return REFUSE(message, "'%s' has %" PRId64 " values; give a --shape NXxNYxNZ with as many",
                      r->path, count);
    if (samples_in(hints->shape) != (double)count)
        return REFUSE(message,
                      "'%s' is a single line or column of %" PRId64
                      " values; give a --shape NXxNZ or NXxNYxNZ with as many",
                      r->path, count);
    r->size = hints->shape;
    raster_pack(r, SECTIONS_ORDER);
    TRY(raster_check_shape(r, message));
    return raster_is_3d(r) ? settle_cube_order(v, (sample_records){count, 0}, hints, message)
                           : settle_order(v, hints, message);
}

static hb_status read_rows(velocity_file *v, const number_table *g, const model_hints *hints,
                           hb_message *message) {
    velocity_raster *const r = &v->raster;
    r->nx = g->columns;
    r->nz = g->rows;
    r->step_x = sizeof(double);
    r->step_z = r->step_x * g->columns;
    TRY(raster_check_shape(r, message));
    const bool names_each = (int64_t)g->heading.count == g->columns;
    if (names_each && g->columns == 2 && column_with(g->heading, "x") >= 0 &&
        column_with(g->heading, "z depth") >= 0)
        return REFUSE(message, "'%s' has x and z, but no velocities; add a column for them",
                      r->path);
    if (names_each && !hints->shape.x && column_with(g->heading, "depth z x index") == 0 &&
        column_with((list){g->heading.items + 1, 1}, "depth z x") < 0)
        return REFUSE(message,
                      "the first column of '%s', '%.64s', holds coordinates; delete it, and give "
                      "--spacing and --origin",
                      r->path, g->heading.items[0]);
    TRY(check_no_coordinates(v, hints, message));
    return settle_axes(v, hints, message);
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
    number_table g;
    TRY(number_table_parse(r->path, text, &g, message));
    mapping_close(&r->file);
    r->file = (file_mapping){(const unsigned char *)g.values,
                             (size_t)(g.rows * g.columns) * sizeof(double), false};
    r->type = FLOAT64;
    r->big_endian = HOST_IS_BIG_ENDIAN;
    TRY(check_last_column(v, &g, message));
    const hb_index shape = hints->shape;
    const bool wrapped =
        shape.x * shape.z == g.rows * g.columns && shape.x != g.columns && shape.x != g.rows;
    if (hb_min(g.rows, g.columns) == 1 || wrapped || shape.y > 1)
        return read_run(v, g.rows * g.columns, hints, message);
    if (is_point_table(&g, hints))
        return read_point_table(v, &g, hints, message);
    return read_rows(v, &g, hints, message);
}
