// A velocity model in a file: samples on a regular grid, read in place.
#ifndef HB_PROBLEM_RASTER_H
#define HB_PROBLEM_RASTER_H

#include "kernels/field.h"
#include "solver/support/status.h"

typedef enum { HB_FLOAT32, HB_FLOAT64 } hb_sample_type;

// The file is mapped, so a rank reads only the part that it asks for.
typedef struct {
    const unsigned char *bytes;
    size_t length;
    bool mapped; // otherwise the bytes belong to someone else
} hb_mapping;

typedef struct {
    const char *path;
    hb_mapping file;
    int64_t nx, nz;
    double dx, dz;                  // metres
    int64_t offset, step_x, step_z; // in bytes: the first sample, and from one to the next
    hb_sample_type type;
    bool big_endian;
    void (*decode)(void *sample); // turns four big-endian bytes into a float, if they are not one
    double to_m_s;
} hb_raster;

hb_status hb_mapping_open(const char *path, hb_mapping *mapping, hb_message *message);
void hb_mapping_close(hb_mapping *mapping);

// Reads the header of the raster's mapped NumPy file, taking its shape for (nz, nx).
hb_status hb_npy_describe(hb_raster *raster, hb_message *message);

// Copies a box of samples in m/s, x fastest, and refuses any that is not a velocity.
hb_status hb_raster_read(const hb_raster *raster, hb_box box, double *values, hb_message *message);

// As the file has it.
double hb_raster_sample(const hb_raster *raster, int64_t x, int64_t z);

// Refuse a size beyond the limits, and a file that does not end with the last sample.
hb_status hb_raster_check_shape(const hb_raster *raster, hb_message *message);
hb_status hb_raster_check_length(const hb_raster *raster, hb_message *message);

typedef struct {
    double least, greatest, mean, mean_inverse_cube;
} hb_raster_survey;

// Goes through all samples, and refuses any that is not a velocity. The ranks of `comm` share the
// work, unless it is MPI_COMM_NULL.
hb_status hb_raster_survey_all(const hb_raster *raster, MPI_Comm comm, hb_raster_survey *survey,
                               hb_message *message);

#endif
