// The model problems: their domains, media and right-hand sides. z is depth.
#ifndef HB_PROBLEM_MODEL_H
#define HB_PROBLEM_MODEL_H

#include "solver/problem/raster.h"

typedef struct {
    double x, z;
} hb_point;

// A medium has a constant wavenumber, a formula for its velocity, or a file of velocities.
typedef struct {
    const char *name;
    double width, depth;
    hb_boundary boundary;
    hb_point source;
    double (*velocity)(hb_point at);
    double slowest; // of the formula or file; 0 for a constant wavenumber
    const char *file_name;
    int64_t file_nx, file_nz;
    // A right-hand side in place of the point source; on the boundary, u's value.
    double (*forcing)(hb_point at, double k, bool on_boundary);
} hb_model;

// Ends with a NULL name.
extern const hb_model hb_models[];

// Fills `k` for the problem's block. `scale` is the wavenumber of a constant medium, and otherwise
// the frequency in Hz. A file's velocity is interpolated bilinearly.
hb_status hb_model_wavenumbers(const hb_model *model, const hb_raster *file, double scale,
                               const hb_problem *problem, int threads, double *k,
                               hb_message *message);

// Sets the nonzero values of b on the problem's block. A point source is 1/h^2 at the nearest node.
void hb_model_right_hand_side(const hb_model *model, double scale, hb_point source,
                              const hb_problem *problem, double complex *b);

#endif
