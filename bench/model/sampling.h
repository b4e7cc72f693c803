// A medium's wavenumbers on the nodes of a grid.
#ifndef BENCH_MODEL_SAMPLING_H
#define BENCH_MODEL_SAMPLING_H

#include "bench/model/problems.h"

typedef struct {
    const model_problem *model;
    const velocity_raster *file; // if the model has no formula; it is interpolated bilinearly
    double scale; // the wavenumber of a constant medium, and otherwise the frequency in Hz
    // Whether 1 / v^2 is low-pass filtered first. Point samples alias, so that a thin bed can
    // vanish between the nodes, and the mean over a cell weakens reflections.
    bool filtered;
} medium;

// Fills `k` for the problem's block. Files and the filter are for 2D.
hb_status sample_medium(const medium *m, const hb_problem_3d *problem, int threads, double *k,
                        hb_message *message);

#endif
