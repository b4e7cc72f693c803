// The model problems: their domains, media and right-hand sides. z is depth.
#ifndef BENCH_MODEL_PROBLEMS_H
#define BENCH_MODEL_PROBLEMS_H

#include "bench/model/raster.h"

// A medium has a constant wavenumber, a formula for its velocity, or a file of velocities.
typedef struct {
    const char *name;
    double width, depth;
    hb_boundary boundary;
    hb_point source;
    double (*velocity)(hb_point at);
    double slowest, fastest; // of the formula or file; 0 for a constant wavenumber
    const char *file_name;
    int64_t file_nx, file_nz;
    // A right-hand side in place of the point source; on the boundary, u's value.
    double (*forcing)(hb_point at, double k, bool on_boundary);
} model_problem;

// Ends with a NULL name.
extern const model_problem model_problems[];

// Fills b on the problem's block, for a model that has a forcing.
void model_forcing(const model_problem *model, double k, const hb_problem *problem,
                   double complex *b);

#endif
