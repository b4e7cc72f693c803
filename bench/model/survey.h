// One pass through all the samples of a velocity model.
#ifndef BENCH_MODEL_SURVEY_H
#define BENCH_MODEL_SURVEY_H

#include "bench/model/raster.h"

typedef struct {
    double least, greatest, mean, mean_inverse_cube;
    // Of the first and of the last samples along each axis.
    double side_means[HB_AXES][2], side_greatest[HB_AXES][2];
} velocity_survey;

// This rank's share of so many things, from `first` up to `end`. MPI_COMM_NULL has a single rank.
typedef struct {
    int64_t first, end;
} rank_share;

rank_share share_of(MPI_Comm comm, int64_t count);

// Refuses any sample that is not a velocity. The ranks of `comm` share the work.
hb_status raster_survey_all(const velocity_raster *raster, MPI_Comm comm, velocity_survey *survey,
                            hb_message *message);

#endif
