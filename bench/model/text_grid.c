// A model as a table of numbers in text, as editors and spreadsheets save it.
#include "bench/model/velocity_file.h"

#include "bench/text/files.h"
#include "bench/text/number_table.h"

#include <ctype.h>

enum { LARGEST_MB = 256 };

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
    TRY(number_table_parse(r->path, text, "a grid holds velocities alone", &g, message));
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
