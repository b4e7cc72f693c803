// Floats without a header, and perhaps in the records of a Fortran program.
#include "bench/model/formats.h"

#include <inttypes.h>

// A record has its length before it and after it.
typedef struct {
    int value_bytes, marker_bytes; // the second is 0 without records
    int64_t record_values;
    bool big_endian; // of the markers
} raw_layout;

static bool fits(file_mapping file, int64_t values, raw_layout l) {
    const int64_t length = l.record_values * l.value_bytes;
    if ((int64_t)file.length != values / l.record_values * (length + INT64_C(2) * l.marker_bytes))
        return false;
    const unsigned char *const last = file.bytes + file.length - l.marker_bytes;
    return !l.marker_bytes ||
           (unsigned_at(file.bytes, l.marker_bytes, l.big_endian) == (uint64_t)length &&
            unsigned_at(last, l.marker_bytes, l.big_endian) == (uint64_t)length);
}

// One record may hold all, or a line, or a plane. The markers come first, since a file with them
// may also have the length of another layout.
static bool find_layout(file_mapping file, hb_index shape, raw_layout *found) {
    if (shape.x < 1 || (double)shape.x * (double)shape.y * (double)shape.z > (double)file.length)
        return false;
    const int64_t values = hb_nodes(shape);
    const int64_t records[] = {
        values, shape.z, shape.x, shape.y, shape.z * shape.x, shape.z * shape.y, shape.x * shape.y};
    const int kinds = 2 * (shape.y > 1 ? (int)(sizeof records / sizeof *records) : 3);
    for (int marker = 8; marker >= 0; marker -= 4)
        for (int bytes = 4; bytes <= 8; bytes += 4)
            for (int kind = 0; kind < kinds; kind++) {
                *found = (raw_layout){bytes, marker, records[kind / 2], kind % 2};
                if (fits(file, values, *found))
                    return true;
            }
    return false;
}

bool is_raw(file_mapping file, const model_hints *hints) {
    return find_layout(file, hints->shape, &(raw_layout){0});
}

static hb_status refuse_length(const velocity_raster *r, hb_index shape, hb_message *message) {
    if (!shape.x)
        return REFUSE(message,
                      "'%s' has no header of a known format; if it is raw floats, give --shape "
                      "NXxNZ or NXxNYxNZ: "
                      "it has room for %zu of float32, or %zu of float64",
                      r->path, r->file.length / 4, r->file.length / 8);
    return REFUSE(
        message,
        "'%s' has %zu bytes, but %s samples need %" PRId64
        " as float32, or twice that; check the shape, or copy the file again if it is truncated",
        r->path, r->file.length, size_text(shape), 4 * hb_nodes(shape));
}

// Two floats can pass for a double. But then both halves are velocities, of one unit.
static bool is_pairs_of_floats(const velocity_raster *r) {
    velocity_raster first = *r;
    first.type = FLOAT32;
    choose_byte_order(&first);
    velocity_raster second = first;
    second.offset += 4;
    const int in_m_s = samples_between(&first, 100, 1e5) + samples_between(&second, 100, 1e5);
    const int in_km_s = samples_between(&first, 0.1, 20) + samples_between(&second, 0.1, 20);
    return in_m_s == 2 * PROBES || (in_km_s == 2 * PROBES && samples_between(r, 1, 20) < PROBES);
}

static hb_status lay_out_records(velocity_file *v, raw_layout l, const model_hints *hints,
                                 hb_message *message) {
    velocity_raster *const r = &v->raster;
    const bool told_rows = hints->axes && equal(hints->axes, "zx");
    const bool by_rows = r->nx == r->nz ? told_rows : l.record_values == r->nx;
    const int64_t record = l.record_values * l.value_bytes + INT64_C(2) * l.marker_bytes;
    r->step_x = by_rows ? l.value_bytes : record;
    r->step_z = by_rows ? record : l.value_bytes;
    v->orientation = by_rows ? "a record for each depth" : "a record for each x";
    if (hints->axes && by_rows != told_rows)
        return REFUSE(message,
                      "with this --shape, '%s' has %s; swap its numbers, or leave out --axes",
                      r->path, v->orientation);
    if (!hints->axes && changes_more_across(r))
        return REFUSE(
            message,
            "with this --shape the velocity in '%s' would change more across than with depth; "
            "check that it is NXxNZ, and give --axes zx if a record holds a depth, or --axes xz if "
            "it holds an x",
            r->path);
    return HB_OK;
}

hb_status read_raw(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    raw_layout l;
    r->size = hints->shape;
    if (hints->shape.x)
        TRY(raster_check_shape(r, message));
    if (!find_layout(r->file, hints->shape, &l)) {
        TRY(check_not_integers(r, r->file, message));
        return refuse_length(r, hints->shape, message);
    }
    const file_mapping first_record = {r->file.bytes + l.marker_bytes,
                                       (size_t)(l.record_values * l.value_bytes)};
    TRY(check_not_integers(r, first_record, message));
    v->format =
        format("%s float%d", l.marker_bytes ? "Fortran records of" : "raw", 8 * l.value_bytes);
    r->type = (sample_type){FLOATING, l.value_bytes};
    r->offset = r->trailer = l.marker_bytes;
    r->big_endian = l.big_endian;
    const bool has_records = l.record_values < hb_nodes(r->size);
    const sample_records records = {l.record_values, INT64_C(2) * l.marker_bytes};
    if (has_records)
        return raster_is_3d(r) ? settle_cube_order(v, records, hints, message)
                               : lay_out_records(v, l, hints, message);
    raster_pack(r, SECTIONS_ORDER);
    if (!l.marker_bytes)
        choose_byte_order(r);
    if (l.value_bytes == 8 && is_pairs_of_floats(r))
        return REFUSE(message,
                      "'%s' seems to hold %" PRId64
                      " samples of float32, twice as many as --shape says; correct that",
                      r->path, 2 * hb_nodes(r->size));
    return raster_is_3d(r) ? settle_cube_order(v, records, hints, message)
                           : settle_order(v, hints, message);
}
