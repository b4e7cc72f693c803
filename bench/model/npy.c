// The header of a NumPy .npy file: a Python dictionary with descr, fortran_order and shape.
#include "bench/model/raster.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 4096 };

// The text after "'key':", or the empty string.
static const char *value_of(const char *header, const char *key) {
    const char *const found = strstr(header, key);
    const char *const colon = found ? strchr(found, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : "";
}

static hb_status read_type(velocity_raster *r, const char *descr, hb_message *message) {
    const char *const code = descr + strspn(descr, "'\"");
    const int length = (int)strcspn(code, "'\"");
    const bool known = length == 3 && strchr("<>|", code[0]) && strchr("fiu", code[1]) &&
                       strchr(code[1] == 'f' ? "48" : "1248", code[2]);
    if (!known)
        return REFUSE(message,
                      "'%s' holds values of type '%.*s'; save it as float32, float64 or integers",
                      r->path, (int)hb_min(length, 16), code);
    r->big_endian = code[0] == '>';
    r->type = (sample_type){code[1] == 'f'   ? FLOATING
                            : code[1] == 'i' ? SIGNED
                                             : UNSIGNED,
                            code[2] - '0'};
    return HB_OK;
}

static hb_status read_shape(velocity_raster *r, const char *shape, hb_message *message) {
    int64_t sizes[HB_AXES + 1] = {0};
    int axes = 0;
    for (const char *at = shape + (*shape == '('); axes <= HB_AXES; axes++) {
        char *end = NULL;
        sizes[axes] = strtoll(at, &end, 10);
        if (end == at)
            break;
        at = end + strspn(end, "L, ");
    }
    if (axes < 2 || axes > HB_AXES || (axes == HB_AXES && sizes[1] == 1))
        return REFUSE(message,
                      "'%s' has the shape %.*s); save a 2D or 3D array, with no axis of length 1",
                      r->path, (int)hb_min((int64_t)strcspn(shape, ")"), 64), shape);
    r->nz = sizes[0];
    r->ny = axes == HB_AXES ? sizes[1] : 1;
    r->nx = sizes[axes - 1];
    return raster_check_shape(r, message);
}

hb_status npy_describe(velocity_raster *raster, hb_message *message) {
    const unsigned char *const bytes = raster->file.bytes;
    if (raster->file.length < 12 || memcmp(bytes, "\x93NUMPY", 6) != 0)
        return REFUSE(message, "'%s' is not a .npy file; write it with numpy.save", raster->path);
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = 0;
    for (size_t i = start; i > 8; i--)
        length = length * 256 + bytes[i - 1];
    if (length > LONGEST_HEADER || start + length > raster->file.length)
        return REFUSE(message,
                      "'%s' claims a header of %zu bytes, but the file has %zu and the limit is "
                      "%d; write it again with numpy.save",
                      raster->path, length, raster->file.length, LONGEST_HEADER);
    char header[LONGEST_HEADER + 1] = {0};
    memcpy(header, bytes + start, length);
    TRY(read_type(raster, value_of(header, "descr"), message));
    TRY(read_shape(raster, value_of(header, "shape"), message));
    const char order = *value_of(header, "fortran_order");
    if (order != 'T' && order != 'F')
        return REFUSE(message, "'%s' does not say its order; write it again with numpy.save",
                      raster->path);
    raster->offset = (int64_t)(start + length);
    raster_pack(raster, order == 'T' ? "xyz" : "zyx");
    return raster_check_length(raster, message);
}
