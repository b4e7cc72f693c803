// A velocity model in a file: samples on a regular grid, read in place.
#ifndef BENCH_MODEL_RASTER_H
#define BENCH_MODEL_RASTER_H

#include "bench/errors.h"
#include "kernels/field.h"

typedef enum { FLOAT32, FLOAT64 } sample_type;

// The file is mapped, so a rank reads only the part that it asks for.
typedef struct {
    const unsigned char *bytes;
    size_t length;
    bool mapped; // otherwise the bytes belong to someone else
} file_mapping;

typedef struct {
    const char *path;
    file_mapping file;
    int64_t nx, nz;
    double dx, dz;                  // metres
    int64_t offset, step_x, step_z; // in bytes: the first sample, and from one to the next
    sample_type type;
    bool big_endian;
    void (*decode)(void *sample); // turns four big-endian bytes into a float, if they are not one
    double to_m_s;
} velocity_raster;

hb_status mapping_open(const char *path, file_mapping *mapping, hb_message *message);
void mapping_close(file_mapping *mapping);

// Reads the header of the raster's mapped NumPy file, taking its shape for (nz, nx).
hb_status npy_describe(velocity_raster *raster, hb_message *message);

// Copies a box of samples in m/s, x fastest, and refuses any that is not a velocity.
hb_status raster_read(const velocity_raster *raster, hb_box box, double *values,
                      hb_message *message);

// As the file has it.
double raster_sample(const velocity_raster *raster, int64_t x, int64_t z);

// Refuse a size beyond the limits, and a file that does not end with the last sample.
hb_status raster_check_shape(const velocity_raster *raster, hb_message *message);
hb_status raster_check_length(const velocity_raster *raster, hb_message *message);

typedef struct {
    double least, greatest, mean, mean_inverse_cube;
} velocity_survey;

// Goes through all samples, and refuses any that is not a velocity. The ranks of `comm` share the
// work, unless it is MPI_COMM_NULL.
hb_status raster_survey_all(const velocity_raster *raster, MPI_Comm comm, velocity_survey *survey,
                            hb_message *message);

#endif
