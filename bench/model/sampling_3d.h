// A 3D medium's wavenumbers on the nodes of a grid.
#ifndef BENCH_MODEL_SAMPLING_3D_H
#define BENCH_MODEL_SAMPLING_3D_H

#include "bench/model/problems.h"

// The part of sample_medium for a cube in a file, and for a formula that is to be filtered.
hb_status sample_medium_3d(const medium *m, const hb_problem_3d *problem, int threads, double *k,
                           hb_message *message);

#endif
