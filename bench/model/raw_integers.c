// Telling a file of integers without a header from one of floats.
#include "bench/model/formats.h"

// Velocities as whole numbers, in m/s or ft/s.
static const double SLOWEST_INTEGER = 100, FASTEST_INTEGER = 30000;

// In m/s. A few velocities are in the range above in either byte order, but seldom in this one.
static const double FASTEST_ROCK = 9000;

// Floats in this range are velocities in some unit, or slownesses, or their squares.
static const double LEAST_FLOAT = 1e-8, GREATEST_FLOAT = 1e5;

// The upper halves of floats all pass for 16-bit velocities, and so do nearly half of the lower
// ones, which makes 73%. Integers must do better than that.
static const double LEAST_SHARE = 0.8;

// How many of PROBES values from all over the bytes lie in a range, if they are of this type.
static int values_between(file_mapping bytes, sample_type type, bool big_endian, double least,
                          double greatest) {
    const velocity_raster run = {.file = bytes,
                                 .nx = 1,
                                 .ny = 1,
                                 .nz = (int64_t)bytes.length / type.bytes,
                                 .step_z = type.bytes,
                                 .type = type,
                                 .big_endian = big_endian};
    return run.nz > 0 ? samples_between(&run, least, greatest) : 0;
}

static int count_floats(file_mapping bytes) {
    int64_t most = 0;
    for (int size = 4; size <= 8; size *= 2)
        for (int big = 0; big < 2; big++)
            most = hb_max(most, values_between(bytes, (sample_type){FLOATING, size}, big,
                                               LEAST_FLOAT, GREATEST_FLOAT));
    return (int)most;
}

typedef struct {
    int bytes;
    bool big_endian;
    int velocities, usual_velocities; // among PROBES values
} integer_reading;

static integer_reading best_reading(file_mapping bytes) {
    integer_reading best = {0};
    for (int size = 2; size <= 8; size *= 2)
        for (int big = 0; big < 2; big++) {
            const sample_type type = {SIGNED, size};
            const integer_reading next = {
                size, big, values_between(bytes, type, big, SLOWEST_INTEGER, FASTEST_INTEGER),
                values_between(bytes, type, big, SLOWEST_INTEGER, FASTEST_ROCK)};
            if (next.velocities + next.usual_velocities > best.velocities + best.usual_velocities)
                best = next;
        }
    return best;
}

hb_status check_not_integers(const velocity_raster *r, file_mapping samples, hb_message *message) {
    const integer_reading best = best_reading(samples);
    const int64_t length = (int64_t)r->file.length;
    const bool fills_shape = length == hb_nodes(r->size) * best.bytes;
    // Some constant models make sense both ways. They are floats, unless the length rules that out.
    const bool is_too_short_for_floats = fills_shape && best.bytes == 2;
    if (best.velocities < LEAST_SHARE * PROBES ||
        (best.velocities <= count_floats(samples) && !is_too_short_for_floats))
        return HB_OK;
    say(message,
        "'%s' holds %d-bit %s-endian integers, but a file without a header must hold floats; "
        "convert them to float32",
        r->path, 8 * best.bytes, best.big_endian ? "big" : "little");
    if (fills_shape || r->nx == 0)
        say_more(message, ", as with numpy.fromfile(OLD, '%ci%d').astype('f4').tofile(NEW)",
                 best.big_endian ? '>' : '<', best.bytes);
    if (r->nx == 0)
        say_more(message, "%s", ", and give --shape NXxNZ or NXxNYxNZ");
    return HB_BAD_INPUT;
}
