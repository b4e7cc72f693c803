// What is known of a user's velocity model: from the user, and from its file.
#ifndef BENCH_MODEL_VELOCITY_FILE_H
#define BENCH_MODEL_VELOCITY_FILE_H

#include "bench/cli/options.h"
#include "bench/model/survey.h"

// What the user says of the file; zero or NULL where nothing.
typedef struct {
    const char *spacing, *axes, *units;
    hb_index shape;
    size_t memory; // that this rank may use
    points origin;
    const char *dataset; // of an HDF5 file
} model_hints;

typedef struct {
    velocity_raster raster;
    const char *format;
    const char *data_name;   // of the file with the samples, if the header is a file of its own
    const char *orientation; // as in "a row for each depth"
    const char *stated_unit; // of the velocities, as the file spells it, or NULL
    const char *usual_unit;  // that files of its kind have, or NULL
    hb_point_3d origin;      // of the first sample, in metres
    bool states_origin, in_feet;
    list warnings;

    // Of a cube: the order of its axes, as in "zyx", and whether nothing said which is depth.
    const char *order;
    bool depth_is_assumed;

    // Of SEG-Y: its format code, and whether the other kind of float would give velocities.
    int sample_code;
    bool other_code_fits;
    velocity_raster numbered_traces; // as one line, if their numbers made a cube of them

    // Once surveyed.
    velocity_survey survey;           // in m/s
    const char *units, *units_source; // which they were in, and how that is known
} velocity_file;

#endif
