// Binary models with a trace for each x: SEG-Y, SU, and raw floats.
#include "bench/model/velocity_file.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { TRACE_HEADER = 240, PROBES = 4096 };

// How many of some samples from all over the raster could be velocities in m/s or km/s.
static int plausible_samples(const velocity_raster *r) {
    int count = 0;
    for (int64_t i = 0; i < PROBES; i++) {
        const int64_t at = r->nx * r->nz * i / PROBES;
        const double value = raster_sample(r, at / r->nz, at % r->nz);
        count += value > 0.01 && value < 1e5;
    }
    return count;
}

static void choose_byte_order(velocity_raster *r) {
    velocity_raster other = *r;
    other.big_endian = !r->big_endian;
    if (plausible_samples(&other) > plausible_samples(r))
        *r = other;
}

// The traces that fill the file after `start`, each of a header and `samples` floats.
static hb_status lay_out_traces(velocity_raster *r, int64_t start, int64_t samples,
                                hb_message *message) {
    const int64_t trace = TRACE_HEADER + 4 * samples;
    const int64_t length = (int64_t)r->file.length;
    r->nz = samples;
    r->nx = samples > 0 && start >= 0 ? (length - start + trace - 1) / trace : 0;
    r->offset = start + TRACE_HEADER;
    r->step_x = trace;
    r->step_z = 4;
    TRY(raster_check_shape(r, message));
    return raster_check_length(r, message);
}

static int64_t unsigned_16(const unsigned char *bytes, bool big_endian) {
    return 256 * bytes[!big_endian] + bytes[big_endian];
}

hb_status read_su(velocity_file *v, const model_hints *hints, hb_message *message) {
    enum { SAMPLES_AT = 114, D1_AT = 180, D2_AT = 188 };
    velocity_raster *const r = &v->raster;
    if (r->file.length < TRACE_HEADER)
        return REFUSE(message,
                      "'%s' has %zu bytes, less than an SU trace header's %d; it is truncated, so "
                      "copy it again",
                      r->path, r->file.length, TRACE_HEADER);
    // The right byte order is the one in which the second trace has as many samples as the first.
    int scores[2] = {0};
    velocity_raster tries[2] = {*r, *r};
    for (int big = 0; big < 2; big++) {
        const int64_t samples = unsigned_16(r->file.bytes + SAMPLES_AT, big);
        const size_t second = (size_t)(TRACE_HEADER + 4 * samples + SAMPLES_AT);
        tries[big].big_endian = big;
        scores[big] =
            second + 2 <= r->file.length && unsigned_16(r->file.bytes + second, big) == samples;
        if (lay_out_traces(&tries[big], 0, samples, message) == HB_OK)
            scores[big] += plausible_samples(&tries[big]);
    }
    r->big_endian = scores[1] > scores[0];
    TRY(lay_out_traces(r, 0, unsigned_16(r->file.bytes + SAMPLES_AT, r->big_endian), message));
    // The header has no units, so steps below 1 might be km and are left to the user.
    velocity_raster header = *r;
    header.offset = 0;
    r->dz = raster_sample(&header, 0, D1_AT / 4);
    r->dx = raster_sample(&header, 0, D2_AT / 4);
    if (!(r->dx >= 1 && r->dz >= 1))
        r->dx = r->dz = 0;
    if (hints->axes && equal(hints->axes, "zx"))
        transpose(r);
    return HB_OK;
}

#ifdef HB_WITH_SEGYIO
#include <segyio/segy.h>

static void decode_ibm(void *sample) {
    segy_to_native(SEGY_IBM_FLOAT_4_BYTE, 1, sample);
}

// The sample interval is a time, or is left at a default, so it is never taken for the spacing.
hb_status read_segy(velocity_file *v, const model_hints *hints, hb_message *message) {
    enum { HEADERS = SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE, LARGEST_CODE = 255 };
    enum { EXTENDED_HEADERS_AT = 3504 }; // their number
    velocity_raster *const r = &v->raster;
    if (r->file.length < HEADERS + TRACE_HEADER)
        return REFUSE(message,
                      "'%s' has %zu bytes, less than SEG-Y's headers of %d; it is truncated, so "
                      "copy it again",
                      r->path, r->file.length, HEADERS + TRACE_HEADER);
    const unsigned char *const binary = r->file.bytes + SEGY_TEXT_HEADER_SIZE;
    char header[SEGY_BINARY_HEADER_SIZE];
    memcpy(header, binary, sizeof header);
    r->big_endian = segy_format(header) <= LARGEST_CODE;
    for (size_t i = 0; !r->big_endian && i < sizeof header;
         i++) // the entries in use have two bytes
        header[i] = (char)binary[i ^ 1U];
    const int code = segy_format(header);
    if (code != SEGY_IBM_FLOAT_4_BYTE && code != SEGY_IEEE_FLOAT_4_BYTE)
        return REFUSE(message,
                      "'%s' has the sample format %d; save it as SEG-Y with IBM or IEEE floats",
                      r->path, code);
    r->decode = code == SEGY_IBM_FLOAT_4_BYTE ? decode_ibm : NULL;
    // segy_trace0 would give this, but takes other arguments from segyio 2 on.
    const int16_t extended =
        (int16_t)unsigned_16(r->file.bytes + EXTENDED_HEADERS_AT, r->big_endian);
    const long start = HEADERS + (long)SEGY_TEXT_HEADER_SIZE * extended;
    TRY(lay_out_traces(r, start >= HEADERS ? start : -1, (uint16_t)segy_samples(header), message));
    if (hints->axes && equal(hints->axes, "zx"))
        transpose(r);
    return HB_OK;
}
#else
hb_status read_segy(velocity_file *v, const model_hints *hints, hb_message *message) {
    (void)hints;
    return REFUSE(message,
                  "this build has no segyio to read '%s'; install it (libsegyio-dev on Debian and "
                  "Ubuntu), and run make again",
                  v->raster.path);
}
#endif

// The typical jump between samples that lie `step` apart in the file.
static double roughness(const velocity_raster *r, int64_t step) {
    double sum = 0;
    for (int64_t i = 0; i < PROBES; i++) {
        const int64_t at = (r->nx * r->nz - step) * i / PROBES;
        const int64_t next = at + step;
        sum += fabs(raster_sample(r, next / r->nz, next % r->nz) -
                    raster_sample(r, at / r->nz, at % r->nz));
    }
    return sum;
}

hb_status read_raw(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (!hints->shape.nx)
        return REFUSE(message,
                      "'%s' is taken for raw float32, so give --shape NXxNZ for its %zu samples; "
                      "other formats go by their endings: .segy, .su, .rsf, .npy, .csv",
                      r->path, r->file.length / 4);
    r->nx = hints->shape.nx;
    r->nz = hints->shape.nz;
    TRY(raster_check_shape(r, message));
    r->step_x = 4 * r->nz;
    r->step_z = 4;
    TRY(raster_check_length(r, message));
    choose_byte_order(r);
    if (hints->axes && equal(hints->axes, "zx")) {
        r->step_x = 4;
        r->step_z = 4 * r->nx;
    }
    if (hints->axes)
        return HB_OK;
    // Depth runs fastest by custom. If so, no samples are as alike as those of neighbouring traces.
    if (fmin(roughness(r, 1), roughness(r, r->nx)) < roughness(r, r->nz))
        return REFUSE(
            message,
            "'%s' does not look like %" PRId64 " traces of %" PRId64 " depths; check that "
            "--shape is NXxNZ, and give --axes zx if x runs fastest in the file, or --axes xz if "
            "depth does",
            r->path, r->nx, r->nz);
    return HB_OK;
}
