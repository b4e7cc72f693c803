// Madagascar's RSF: a header of key=value words, of which the last of each counts, and floats.
#include "bench/model/formats.h"

#include "bench/model/units.h"
#include "bench/text/files.h"
#include "bench/text/number.h"
#include "bench/text/record.h"

#include <math.h>
#include <string.h>

enum { LONGEST_HEADER = 1 << 20 };

static const char END[] = "\f\f\4"; // before samples that follow in the same file

static bool has_key(const char *text, size_t length, const char *key) {
    const char *const found = memmem(text, length, key, strlen(key));
    return found && (found == text || strchr(" \t\r\n", found[-1]));
}

bool is_rsf(file_mapping file, const model_hints *hints) {
    (void)hints;
    const char *const text = (const char *)file.bytes;
    const size_t length = strnlen(text, (size_t)hb_min((int64_t)file.length, LONGEST_HEADER));
    return has_key(text, length, "n1=") &&
           (has_key(text, length, "in=") || memmem(text, length, END, strlen(END)));
}

static record parse_header(const char *text) {
    const list wanted =
        split("n1 n2 n3 n4 d1 d2 d3 o1 o2 o3 unit unit1 unit2 unit3 label1 label2 label3 in "
              "data_format",
              " ");
    record header = {0};
    while (*text) {
        text += strspn(text, " \t\n");
        const char *const key = trimmed(text, strcspn(text, "= \t\n"));
        text += strcspn(text, "= \t\n");
        if (*text != '=')
            continue;
        const char quote = *++text;
        const bool quoted = quote == '"' || quote == '\'';
        const size_t length = strcspn(text + quoted, quoted ? (char[]){quote, '\n', 0} : " \t\n");
        if (list_has(wanted, key))
            record_set(&header, key, trimmed(text + quoted, length));
        text += quoted + length;
    }
    return header;
}

// In metres, or 0 if unclear: without a unit, a step below 1 might be km.
static double spacing_of(const record *header, int axis) {
    const double step = record_number(header, format("d%d", axis));
    const char *const unit = record_get(header, format("unit%d", axis));
    if (!(step > 0))
        return 0;
    return *unit ? step * metres_in(unit) : step >= 1 ? step : 0;
}

// In samples, which holds whatever the unit turns out to be.
static double first_of(const record *header, int axis) {
    const double origin = record_number(header, format("o%d", axis));
    const double step = record_number(header, format("d%d", axis));
    return isfinite(origin) && step > 0 ? origin / step : 0;
}

// 'x', 'y' or 'z' if the axis's label says which it is, and otherwise 0.
static char letter_of(const record *header, int axis) {
    const char *const label = canonical(record_get(header, format("label%d", axis)));
    const list words = split(label, " _-()[]");
    if (strstr(label, "depth") || list_has(words, "z"))
        return 'z';
    if (list_has(words, "y") || starts_with(label, "north"))
        return 'y';
    return (list_has(words, "x") && !list_has(words, "line")) || starts_with(label, "east") ? 'x'
                                                                                            : 0;
}

// Axes without a telling label take the letters that are left, in the order z, x, y.
static hb_status orient_cube(velocity_file *v, const record *header, const model_hints *hints,
                             hb_message *message) {
    char *const order = format("???"); // slowest first, so that axis 1 is last
    for (int axis = 1; axis <= HB_AXES && !hints->axes; axis++) {
        const char letter = letter_of(header, axis);
        if (letter && strchr(order, letter))
            return REFUSE(message,
                          "the labels in '%s' name %c twice; correct them, or give --axes "
                          "with the letters of axes 3, 2 and 1",
                          v->raster.path, letter);
        if (letter)
            order[HB_AXES - axis] = letter;
    }
    v->depth_is_assumed = !hints->axes && !strchr(order, 'z');
    const bool is_labelled = strpbrk(order, "xy") || (strchr(order, 'z') && order[2] != 'z');
    for (const char *letter = "zxy"; *letter; letter++)
        if (!strchr(order, *letter))
            *strrchr(order, '?') = *letter;
    note_order(v, given_order(hints) ? hints->axes : order,
               is_labelled ? "by its labels" : "by custom", hints);
    rename_axes(&v->raster, SECTIONS_ORDER, v->order);
    return HB_OK;
}

static void orient_section(velocity_file *v, const record *header, const model_hints *hints) {
    const bool turned = hints->axes ? equal(hints->axes, "zx")
                                    : letter_of(header, 2) == 'z' && letter_of(header, 1) != 'z';
    if (turned)
        transpose(&v->raster);
    v->orientation = turned ? "depth along axis 2" : "depth along axis 1";
}

static int64_t count_of(const record *header, const char *key) {
    const double count = record_number(header, key);
    return count == floor(count) && count > 0 ? (int64_t)fmin(count, 1e15) : 0;
}

// Madagascar's programs label an axis as time unless they are told otherwise, so --spacing
// overrules it.
static hb_status check_axis(velocity_file *v, const record *header, int axis,
                            const model_hints *hints, hb_message *message) {
    const char *const unit = record_get(header, format("unit%d", axis));
    if (record_number(header, format("d%d", axis)) < 0)
        return REFUSE(message,
                      "axis %d of '%s' runs backwards; turn it round with 'sfreverse which=%d'",
                      axis, v->raster.path, axis);
    if (is_time(unit) && !hints->spacing)
        return REFUSE(message,
                      "axis %d of '%s' is a time, in %.16s; convert the model to depth, or if it "
                      "is a length after all, give --spacing",
                      axis, v->raster.path, unit);
    v->in_feet = v->in_feet || metres_in(unit) == metres_in("ft");
    return HB_OK;
}

static hb_status read_axes(velocity_file *v, const record *header, const model_hints *hints,
                           hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (count_of(header, "n4") > 1)
        return REFUSE(message, "'%s' has more than three axes; take one cube with 'sfwindow n4=1'",
                      r->path);
    r->nz = count_of(header, "n1");
    r->nx = count_of(header, "n2");
    r->ny = *record_get(header, "n3") ? count_of(header, "n3") : 1;
    TRY(raster_check_shape(r, message));
    raster_pack(r, SECTIONS_ORDER);
    for (int number = 1; number <= hb_dimensions(r->size); number++) {
        const hb_axis axis = axis_named(SECTIONS_ORDER[HB_AXES - number]);
        TRY(check_axis(v, header, number, hints, message));
        r->spacing[axis] = spacing_of(header, number);
        r->first_along[axis] = first_of(header, number);
        v->states_origin = v->states_origin || r->first_along[axis] != 0;
    }
    if (raster_is_3d(r))
        return orient_cube(v, header, hints, message);
    orient_section(v, header, hints);
    return HB_OK;
}

hb_status read_rsf(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const char *const bytes = (const char *)r->file.bytes;
    const char *const end =
        memmem(bytes, (size_t)hb_min((int64_t)r->file.length, LONGEST_HEADER), END, strlen(END));
    if (!end && r->file.length > LONGEST_HEADER)
        return REFUSE(
            message,
            "the header in '%s' is longer than the limit of %d bytes; name the .rsf header, "
            "not its data",
            r->path, LONGEST_HEADER);
    const char *text = "";
    TRY(decode_text(r->path, bytes, end ? (size_t)(end - bytes) : r->file.length, &text, message));
    const record header = parse_header(text);
    const char *const type =
        *record_get(&header, "data_format") ? record_get(&header, "data_format") : "native_float";
    if (!equal(type, "native_float") && !equal(type, "xdr_float"))
        return REFUSE(message,
                      "'%s' has data_format=%.32s; convert it with 'sfdd type=float form=native'",
                      r->path, type);
    r->type = FLOAT32;
    r->big_endian = equal(type, "xdr_float") || HOST_IS_BIG_ENDIAN;
    TRY(read_axes(v, &header, hints, message));
    v->stated_unit = *record_get(&header, "unit") ? record_get(&header, "unit") : NULL;
    if (end) {
        r->offset = end + strlen(END) - bytes;
        return raster_check_length(r, message);
    }
    v->data_name = record_get(&header, "in");
    return *v->data_name ? HB_OK
                         : REFUSE(message, "'%s' names no data; add in=\"FILE\" to it", r->path);
}
