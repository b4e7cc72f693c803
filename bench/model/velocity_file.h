// A user's velocity model, in any of the formats that are read.
#ifndef BENCH_MODEL_VELOCITY_FILE_H
#define BENCH_MODEL_VELOCITY_FILE_H

#include "bench/model/raster.h"
#include "bench/text/strings.h"

// What the user says of the file; zero or NULL where nothing.
typedef struct {
    const char *spacing, *axes, *units;
    hb_size shape;
    size_t memory; // that this rank may use
} model_hints;

// The values of --axes and --units. Each ends with NULL.
extern const char *const axis_orders[], *const velocity_units[];

static const double METRES_PER_KM = 1000, METRES_PER_FOOT = 0.3048;

typedef struct {
    velocity_raster raster;
    const char *format;
    const char *data_name;  // of the file with the samples, if the header is a file of its own
    velocity_survey survey; // in m/s
} velocity_file;

// Reads the header, and settles the order of the axes and the spacing.
hb_status velocity_file_open(const char *path, const model_hints *hints, velocity_file *v,
                             hb_message *message);

// Checks every sample, and settles the units. The ranks of `comm` share the work, unless it is
// MPI_COMM_NULL.
hb_status velocity_file_survey(velocity_file *v, const model_hints *hints, MPI_Comm comm,
                               hb_message *message);

// What was understood, as a line for the user.
const char *velocity_file_summary(const velocity_file *v);

// The part of opening that looks only at the raster's path and bytes.
hb_status velocity_file_describe(velocity_file *v, const model_hints *hints, hb_message *message);

// The rest serves the formats. Each fills in the raster, with the spacing if the file has it.

typedef hb_status format_reader(velocity_file *v, const model_hints *hints, hb_message *message);

format_reader read_segy, read_su, read_rsf, read_raw, read_text_grid;

bool looks_like_text(file_mapping file);

// Settles a raster whose file does not name its axes, and which has been read as (nz, nx).
hb_status settle_axes(velocity_raster *r, const model_hints *hints, hb_message *message);

void transpose(velocity_raster *r);

#endif
