// A velocity model in a file: samples on a regular grid, read in place.
#ifndef BENCH_MODEL_RASTER_H
#define BENCH_MODEL_RASTER_H

#include "bench/model/units.h"
#include "bench/support/errors.h"
#include "kernels/field.h"

typedef struct {
    enum { FLOATING, SIGNED, UNSIGNED } kind;
    int bytes;
} sample_type;

static const sample_type FLOAT32 = {FLOATING, 4}, FLOAT64 = {FLOATING, 8};
static const bool HOST_IS_BIG_ENDIAN = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

// The file is mapped, so a rank reads only the part that it asks for.
typedef struct {
    const unsigned char *bytes;
    size_t length;
    bool mapped; // otherwise the bytes belong to someone else
} file_mapping;

typedef struct velocity_raster velocity_raster;

// Samples that are compressed or scattered, so that only a library can fetch them. `read` gives a
// box's as the file has them, and in its order.
typedef struct packed_samples {
    hb_status (*read)(const velocity_raster *r, hb_box box, double *values, hb_message *message);
    void (*close)(struct packed_samples *samples);
} packed_samples;

// A 2D model has a single sample along y. What there is for each axis has two names, as in
// hb_index.
struct velocity_raster {
    const char *path;
    file_mapping file;
    packed_samples *packed; // or NULL. With it, the steps tell only the order of the axes.
    union {
        struct {
            int64_t nx, ny, nz;
        };
        hb_index size;
    };
    union { // in metres
        struct {
            double dx, dy, dz;
        };
        double spacing[HB_AXES];
    };
    union { // where the first sample lies, counted in samples
        hb_point_3d first;
        double first_along[HB_AXES];
    };
    union { // in bytes, from one sample to the next
        struct {
            int64_t step_x, step_y, step_z;
        };
        hb_index step;
    };
    int64_t offset, trailer; // the bytes before the first sample, and after the last
    sample_type type;
    bool big_endian;
    void (*decode)(void *sample); // turns four big-endian bytes into a float, if they are not one
    quantity holds;
    double to_m_s; // of the velocity that a sample stands for
};

static inline bool raster_is_3d(const velocity_raster *r) {
    return r->ny != 1;
}

static inline bool same_size(hb_index a, hb_index b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline hb_axis axis_named(char letter) {
    return (hb_axis)(letter - 'x');
}

// The axes as the file runs through them, slowest first. In 2D, y is the middle one.
typedef struct {
    hb_axis outer, middle, inner;
} axis_order;

axis_order raster_order(const velocity_raster *r);

// Sets the steps for samples without gaps, in an order such as "zyx", which has the slowest first.
void raster_pack(velocity_raster *r, const char *order);

void raster_close(velocity_raster *r);

hb_status mapping_open(const char *path, file_mapping *mapping, hb_message *message);
void mapping_close(file_mapping *mapping);

// Reads the header of the raster's mapped NumPy file, taking its shape for (nz, nx) or (nz, ny,
// nx).
hb_status npy_describe(velocity_raster *raster, hb_message *message);

// Copies the samples of a box in m/s, in the order of the file, and refuses any that is not a
// velocity. Threads may call it at once.
hb_status raster_read(const velocity_raster *raster, hb_box box, double *restrict values,
                      hb_message *message);

// At y = 0, as the file has it. Neither this nor the probes below are for packed samples.
double raster_sample(const velocity_raster *raster, int64_t x, int64_t z);

// Each axis that has a letter of `from` takes the one at the same place of `to`.
void rename_axes(velocity_raster *r, const char *from, const char *to);

// Exchanges x and z.
void transpose(velocity_raster *r);

enum { PROBES = 4096 };

// How many of PROBES samples from all over the raster lie between the two values.
int samples_between(const velocity_raster *r, double least, double greatest);

// The sum of PROBES jumps between samples that lie `step` apart in the file.
double raster_roughness(const velocity_raster *r, int64_t step);

// The same of second differences, which a steady gradient does not enter.
double raster_bumpiness(const velocity_raster *r, int64_t step);

// Of up to PROBES samples, as the file has them.
double mean_of_row(const velocity_raster *r, int64_t z);

// The byte order in which more samples could be velocities in m/s or km/s.
void choose_byte_order(velocity_raster *r);

uint64_t unsigned_at(const unsigned char *bytes, int count, bool big_endian);

// Refuse a size beyond the limits, and a file that does not end with the last sample.
hb_status raster_check_shape(const velocity_raster *raster, hb_message *message);
hb_status raster_check_length(const velocity_raster *raster, hb_message *message);

#endif
