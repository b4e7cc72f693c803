// Binary models with a trace for each place on the surface: SEG-Y and SU.
#include "bench/model/formats.h"

#include <string.h>

enum { SAMPLES_AT = 114 };

// SEG-Y's text and binary headers, and places in them.
enum { TEXT_HEADER = 3200, HEADERS = 3600 };
enum { SEGY_SAMPLES_AT = 3220, CODE_AT = 3224, EXTENDED_HEADERS_AT = 3504, LARGEST_CODE = 16 };

// The traces that fill the file after `start`, each of a header and `samples` floats.
static hb_status lay_out_traces(velocity_raster *r, int64_t start, int64_t samples,
                                hb_message *message) {
    const int64_t trace = TRACE_HEADER + 4 * samples;
    const int64_t length = (int64_t)r->file.length;
    r->type = FLOAT32;
    r->nz = samples;
    r->nx = samples > 0 && start >= 0 ? (length - start + trace - 1) / trace : 0;
    r->offset = start + TRACE_HEADER;
    r->step_x = trace;
    r->step_z = 4;
    if (hb_min(r->nx, r->nz) < 2) // the upper limits wait until it is known whether they are a cube
        return raster_check_shape(r, message);
    return raster_check_length(r, message);
}

static int64_t unsigned_16(const unsigned char *bytes, bool big_endian) {
    return (int64_t)unsigned_at(bytes, 2, big_endian);
}

// Its traces fill the file, and the first two and the last have the same length.
bool is_su(file_mapping file, const model_hints *hints) {
    (void)hints;
    for (int big = 0; big < 2 && file.length > TRACE_HEADER; big++) {
        const int64_t samples = unsigned_16(file.bytes + SAMPLES_AT, big);
        const size_t trace = (size_t)(TRACE_HEADER + 4 * samples);
        if (samples > 1 && file.length >= 2 * trace && file.length % trace == 0 &&
            unsigned_16(file.bytes + trace + SAMPLES_AT, big) == samples &&
            unsigned_16(file.bytes + file.length - trace + SAMPLES_AT, big) == samples)
            return true;
    }
    return false;
}

// segy_trace0 would give this, but takes other arguments from segyio 2 on.
static int64_t first_trace(file_mapping file, bool big_endian) {
    return HEADERS + (int64_t)TEXT_HEADER *
                         (int16_t)unsigned_16(file.bytes + EXTENDED_HEADERS_AT, big_endian);
}

// It has a format code, and traces of the length that it states fill the file.
bool is_segy(file_mapping file, const model_hints *hints) {
    static const int BYTES[LARGEST_CODE + 1] = {0, 4, 4, 2, 4, 4, 8, 3, 1, 8, 4, 2, 8, 0, 0, 3, 1};
    (void)hints;
    for (int big = 0; big < 2 && file.length > HEADERS; big++) {
        const int64_t code = unsigned_16(file.bytes + CODE_AT, big);
        const int64_t samples = unsigned_16(file.bytes + SEGY_SAMPLES_AT, big);
        const int64_t left = (int64_t)file.length - first_trace(file, big);
        if (code <= LARGEST_CODE && BYTES[code] && samples > 1 && left > 0 &&
            left % (TRACE_HEADER + BYTES[code] * samples) == 0)
            return true;
    }
    return false;
}

hb_status read_su(velocity_file *v, const model_hints *hints, hb_message *message) {
    enum { D1_AT = 180, F1_AT = 184, D2_AT = 188, F2_AT = 192 };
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
            scores[big] += samples_between(&tries[big], 0.01, 1e5);
    }
    r->big_endian = scores[1] > scores[0];
    TRY(lay_out_traces(r, 0, unsigned_16(r->file.bytes + SAMPLES_AT, r->big_endian), message));
    // The header has no units, so steps below 1 might be km and are left to the user.
    velocity_raster header = *r;
    header.offset = 0;
    r->dz = raster_sample(&header, 0, D1_AT / 4);
    r->dx = raster_sample(&header, 0, D2_AT / 4);
    if (r->dx > 0 && r->dz > 0) // the place of the first sample is in the units of the steps
        r->first = (hb_point_3d){raster_sample(&header, 0, F2_AT / 4) / r->dx, 0,
                                 raster_sample(&header, 0, F1_AT / 4) / r->dz};
    v->states_origin = r->first.x != 0 || r->first.z != 0;
    if (!(r->dx >= 1 && r->dz >= 1))
        r->dx = r->dz = 0;
    return arrange_traces(v, false, hints, message);
}

#ifdef HB_WITH_SEGYIO
#include <segyio/segy.h>

static void decode_ibm(void *sample) {
    segy_to_native(SEGY_IBM_FLOAT_4_BYTE, 1, sample);
}

// Codes 4 and 6 are fixed point and float64, and 13 and 14 are not in use.
static bool is_integer_code(int code) {
    return code == 2 || code == 3 || (code >= 7 && code <= 12) || code == 15 || code == 16;
}

// The sample interval is a time, or is left at a default, so it is never taken for the spacing.
hb_status read_segy(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (r->file.length < HEADERS + TRACE_HEADER)
        return REFUSE(message,
                      "'%s' has %zu bytes, less than SEG-Y's headers of %d; it is truncated, so "
                      "copy it again",
                      r->path, r->file.length, HEADERS + TRACE_HEADER);
    const unsigned char *const binary = r->file.bytes + SEGY_TEXT_HEADER_SIZE;
    char header[SEGY_BINARY_HEADER_SIZE];
    memcpy(header, binary, sizeof header);
    r->big_endian = segy_format(header) <= UINT8_MAX;
    for (size_t i = 0; !r->big_endian && i < sizeof header;
         i++) // the entries in use have two bytes
        header[i] = (char)binary[i ^ 1U];
    const int code = segy_format(header);
    if (code != SEGY_IBM_FLOAT_4_BYTE && code != SEGY_IEEE_FLOAT_4_BYTE)
        return REFUSE(message,
                      "'%s' has the sample format %d%s; save it as SEG-Y with IBM or IEEE floats",
                      r->path, code, is_integer_code(code) ? ", which is integers" : "");
    r->decode = code == SEGY_IBM_FLOAT_4_BYTE ? decode_ibm : NULL;
    const int64_t start = first_trace(r->file, r->big_endian);
    TRY(lay_out_traces(r, start >= HEADERS ? start : -1, (uint16_t)segy_samples(header), message));
    velocity_raster other = *r;
    other.decode = r->decode ? NULL : decode_ibm;
    v->sample_code = code;
    v->other_code_fits =
        samples_between(&other, 0.3, 9) == PROBES || samples_between(&other, 300, 9000) == PROBES;
    return arrange_traces(v, true, hints, message);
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
