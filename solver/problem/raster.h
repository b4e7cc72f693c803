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
} hb_mapping;

typedef struct {
    const char *path;
    hb_mapping file;
    int64_t nx, nz;
    double dx, dz;                  // metres
    int64_t offset, step_x, step_z; // in bytes: the first sample, and from one to the next
    hb_sample_type type;
    bool big_endian;
} hb_raster;

hb_status hb_mapping_open(const char *path, hb_mapping *mapping, hb_message *message);
void hb_mapping_close(hb_mapping *mapping);

// Reads the header of the raster's mapped NumPy file, taking its shape for (nz, nx).
hb_status hb_npy_describe(hb_raster *raster, hb_message *message);

// Copies a box of samples, x fastest, and refuses any that is not a velocity.
hb_status hb_raster_read(const hb_raster *raster, hb_box box, double *values, hb_message *message);

// The least and the greatest velocity among share number `part` of `parts` of the samples.
hb_status hb_raster_range(const hb_raster *raster, int part, int parts, double range[2],
                          hb_message *message);

#endif
