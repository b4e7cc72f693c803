// A medium's wavenumbers on the nodes of a grid.
#ifndef BENCH_MODEL_SAMPLING_H
#define BENCH_MODEL_SAMPLING_H

#include "bench/model/problems.h"

// Fills `k` for the problem's block, which in 3D may reach beyond the grid. The result does not
// depend on the block, or on the threads.
hb_status sample_medium(const medium *m, const hb_problem_3d *problem, int threads, double *k,
                        hb_message *message);

#endif
