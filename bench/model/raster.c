// A velocity model in a file: samples on a regular grid, read in place.
#include "bench/model/raster.h"

#include "bench/cli/options.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

hb_status mapping_open(const char *path, file_mapping *mapping, hb_message *message) {
    struct stat about;
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    hb_status status = HB_OK;
    void *bytes = MAP_FAILED;
    if (descriptor >= 0 && fstat(descriptor, &about) == 0) {
        if (S_ISREG(about.st_mode) && about.st_size > 0)
            bytes = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        else
            status = REFUSE(message, "'%s' is %s; name a file that holds a velocity model", path,
                            S_ISREG(about.st_mode) ? "empty" : "not a regular file");
    }
    if (bytes != MAP_FAILED)
        *mapping = (file_mapping){bytes, (size_t)about.st_size, true};
    else if (status == HB_OK)
        status = REFUSE(message, "cannot read '%s': %s; check the path", path, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

void mapping_close(file_mapping *mapping) {
    if (mapping->mapped)
        munmap((void *)mapping->bytes, mapping->length);
    *mapping = (file_mapping){0};
}

void raster_close(velocity_raster *r) {
    if (r->packed)
        r->packed->close(r->packed);
    r->packed = NULL;
    mapping_close(&r->file);
}

axis_order raster_order(const velocity_raster *r) {
    const bool by_rows = llabs(r->step_z) > llabs(r->step_x);
    const hb_axis slower = by_rows ? HB_Z : HB_X;
    const hb_axis faster = by_rows ? HB_X : HB_Z;
    if (raster_is_3d(r) && llabs(r->step_y) > llabs(r->step.at[slower]))
        return (axis_order){HB_Y, slower, faster};
    if (raster_is_3d(r) && llabs(r->step_y) < llabs(r->step.at[faster]))
        return (axis_order){slower, faster, HB_Y};
    return (axis_order){slower, HB_Y, faster};
}

void raster_pack(velocity_raster *r, const char *order) {
    int64_t bytes = r->type.bytes;
    for (int i = HB_AXES - 1; i >= 0; i--) {
        r->step.at[axis_named(order[i])] = bytes;
        bytes *= r->size.at[axis_named(order[i])];
    }
}

uint64_t unsigned_at(const unsigned char *bytes, int count, bool big_endian) {
    uint64_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8U | bytes[big_endian ? i : count - 1 - i];
    return value;
}

static double integer_at(const velocity_raster *r, const unsigned char *at) {
    const double value = (double)unsigned_at(at, r->type.bytes, r->big_endian);
    const double range = ldexp(1, 8 * r->type.bytes);
    return r->type.kind == SIGNED && value >= range / 2 ? value - range : value;
}

static const unsigned char *address_of(const velocity_raster *r, hb_index at) {
    return r->file.bytes + (r->offset + at.x * r->step_x + at.y * r->step_y + at.z * r->step_z);
}

static inline double sample_at(const velocity_raster *r, const unsigned char *at) {
    const bool swapped = r->big_endian != HOST_IS_BIG_ENDIAN;
    if (r->type.kind != FLOATING)
        return integer_at(r, at);
    union {
        uint32_t bits32;
        uint64_t bits64;
        float float32;
        double float64;
    } sample;
    if (r->type.bytes == 8) {
        memcpy(&sample, at, 8);
        sample.bits64 = swapped ? __builtin_bswap64(sample.bits64) : sample.bits64;
        return sample.float64;
    }
    memcpy(&sample, at, 4);
    if (r->decode ? !r->big_endian : swapped)
        sample.bits32 = __builtin_bswap32(sample.bits32);
    if (r->decode)
        r->decode(&sample);
    return sample.float32;
}

static void copy_line(const velocity_raster *r, const unsigned char *restrict at, int64_t step,
                      int64_t count, double *restrict values) {
    const bool is_native = r->type.kind == FLOATING && r->type.bytes == sizeof(float) &&
                           r->big_endian == HOST_IS_BIG_ENDIAN && !r->decode;
    if (is_native && step == sizeof(float)) { // the usual case, in a loop that takes vectors
        for (int64_t i = 0; i < count; i++) {
            float sample;
            memcpy(&sample, at + i * (int64_t)sizeof sample, sizeof sample);
            values[i] = sample;
        }
        return;
    }
    for (int64_t i = 0; i < count; i++)
        values[i] = sample_at(r, at + i * step);
}

static bool is_positive(double value) {
    return value > 0 && value < INFINITY;
}

// The same by their bits, in a loop that takes vectors. The top bit is set by a minus sign, by the
// borrow from zero, and by the carry from the exponent of infinity or NaN.
static bool are_all_positive(const double *values, int64_t count) {
    static const uint64_t EXPONENT_STEP = UINT64_C(1) << 52U;
    uint64_t faults = 0;
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        faults |= (bits - 1) | (bits + EXPONENT_STEP);
    }
    return faults >> 63U == 0;
}

static hb_status refuse_sample(const velocity_raster *r, hb_index at, double value,
                               hb_message *message) {
    hb_message indices = {""};
    hb_message metres = {""};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        if (hb_is_flat(r->size, axis))
            continue;
        const char *const comma = axis == HB_X ? "" : ", ";
        say_more(&indices, "%s%c index %" PRId64, comma, "xyz"[axis], at.at[axis]);
        say_more(&metres, "%s%c = %g m", comma, "xyz"[axis],
                 (r->first_along[axis] + (double)at.at[axis]) * r -> spacing[axis]);
    }
    const char *const name = quantity_name(r->holds);
    return REFUSE(message, "'%s' holds the %s %g at %s (%s); every %s must be a positive number",
                  r->path, name, value, indices.text, metres.text, name);
}

// Turns the samples of the line that begins at `first` into m/s.
static hb_status convert_line(const velocity_raster *r, hb_index first, hb_axis along,
                              int64_t count, double *restrict values, hb_message *message) {
    const bool valid = are_all_positive(values, count);
    for (int64_t i = 0; !valid && i < count; i++)
        if (!is_positive(values[i])) {
            first.at[along] += i;
            return refuse_sample(r, first, values[i], message);
        }
    const double factor = r->to_m_s;
    for (int64_t i = 0; r->holds == OF_SQUARED_SLOWNESS && i < count; i++)
        values[i] = sqrt(values[i]);
    for (int64_t i = 0; r->holds != OF_VELOCITY && i < count; i++)
        values[i] = factor / values[i];
    for (int64_t i = 0; r->holds == OF_VELOCITY && factor != 1 && i < count; i++)
        values[i] *= factor;
    return HB_OK;
}

hb_status raster_read(const velocity_raster *raster, hb_box box, double *restrict values,
                      hb_message *message) {
    const hb_index size = hb_box_size(box);
    const bool is_row = size.y == 1 && size.z == 1; // which is one line, whatever the file's order
    const axis_order order = is_row ? (axis_order){HB_Z, HB_Y, HB_X} : raster_order(raster);
    const int64_t count = size.at[order.inner];
    const int64_t lines = size.at[order.middle];
    if (raster->packed)
        TRY(raster->packed->read(raster, box, values, message));
    for (int64_t line = 0; line < lines * size.at[order.outer]; line++, values += count) {
        hb_index first = box.begin;
        first.at[order.outer] += line / lines;
        first.at[order.middle] += line % lines;
        if (!raster->packed)
            copy_line(raster, address_of(raster, first), raster->step.at[order.inner], count,
                      values);
        TRY(convert_line(raster, first, order.inner, count, values, message));
    }
    return HB_OK;
}

double raster_sample(const velocity_raster *raster, int64_t x, int64_t z) {
    return sample_at(raster, address_of(raster, hb_xz(x, z)));
}

void rename_axes(velocity_raster *r, const char *from, const char *to) {
    const velocity_raster old = *r;
    for (; *from; from++, to++) {
        const hb_axis was = axis_named(*from);
        const hb_axis is = axis_named(*to);
        r->size.at[is] = old.size.at[was];
        r->spacing[is] = old.spacing[was];
        r->first_along[is] = old.first_along[was];
        r->step.at[is] = old.step.at[was];
    }
}

void transpose(velocity_raster *r) {
    rename_axes(r, "xz", "zx");
}

// The sample that so many others come before in the file.
static double sample_number(const velocity_raster *r, int64_t number) {
    const axis_order order = raster_order(r);
    const int64_t line = number / r->size.at[order.inner];
    hb_index at = {0};
    at.at[order.inner] = number % r->size.at[order.inner];
    at.at[order.middle] = line % r->size.at[order.middle];
    at.at[order.outer] = line / r->size.at[order.middle];
    return sample_at(r, address_of(r, at));
}

int samples_between(const velocity_raster *r, double least, double greatest) {
    int count = 0;
    for (int64_t i = 0; i < PROBES; i++) {
        const double value = sample_number(r, hb_nodes(r->size) * i / PROBES);
        count += value > least && value < greatest;
    }
    return count;
}

double raster_roughness(const velocity_raster *r, int64_t step) {
    double sum = 0;
    for (int64_t i = 0; i < PROBES; i++) {
        const int64_t at = (hb_nodes(r->size) - step) * i / PROBES;
        sum += fabs(sample_number(r, at + step) - sample_number(r, at));
    }
    return sum;
}

double raster_bumpiness(const velocity_raster *r, int64_t step) {
    if (hb_nodes(r->size) <= 2 * step)
        return raster_roughness(r, step);
    double sum = 0;
    for (int64_t i = 0; i < PROBES; i++) {
        const int64_t at = step + (hb_nodes(r->size) - 2 * step) * i / PROBES;
        sum += fabs(sample_number(r, at - step) - 2 * sample_number(r, at) +
                    sample_number(r, at + step));
    }
    return sum;
}

double mean_of_row(const velocity_raster *r, int64_t z) {
    const int64_t count = hb_min(r->nx, PROBES);
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += raster_sample(r, r->nx * i / count, z);
    return sum / (double)count;
}

void choose_byte_order(velocity_raster *r) {
    velocity_raster other = *r;
    other.big_endian = !r->big_endian;
    if (samples_between(&other, 0.01, 1e5) > samples_between(r, 0.01, 1e5))
        *r = other;
}

hb_status raster_check_shape(const velocity_raster *raster, hb_message *message) {
    enum { LONGEST_AXIS = 1 << 20 };
    static const int64_t MOST_SAMPLES = INT64_C(1) << 48; // so that no count of bytes overflows
    if (hb_shortest_side(raster->size) < 2 || hb_longest_side(raster->size) > LONGEST_AXIS)
        return REFUSE(message,
                      "'%s' would have %s samples, but a model has 2 to %d each way; check its "
                      "header and its format",
                      raster->path, size_text(raster->size), LONGEST_AXIS);
    if (hb_nodes(raster->size) > MOST_SAMPLES)
        return REFUSE(message,
                      "'%s' would have %s samples, more than any disk holds; check its "
                      "header and its format",
                      raster->path, size_text(raster->size));
    return HB_OK;
}

hb_status raster_check_length(const velocity_raster *raster, hb_message *message) {
    int64_t expected = raster->offset + raster->type.bytes + raster->trailer;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        expected += (raster->size.at[axis] - 1) * raster->step.at[axis];
    if (expected == (int64_t)raster->file.length)
        return HB_OK;
    return REFUSE(message,
                  "'%s' has %zu bytes, but %s samples need %" PRId64
                  "; check the shape, or copy the file again if it is truncated",
                  raster->path, raster->file.length, size_text(raster->size), expected);
}
