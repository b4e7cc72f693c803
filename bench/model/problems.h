// The model problems: their domains, media and right-hand sides. z is depth.
#ifndef BENCH_MODEL_PROBLEMS_H
#define BENCH_MODEL_PROBLEMS_H

#include "bench/model/raster.h"
#include "kernels/box.h"

typedef struct model_problem model_problem;

enum { MOST_JUMPS = 3 };

// A medium has a constant wavenumber, a formula for its velocity, or a file of velocities. A
// problem that exists in both dimensions has its 2D medium in the plane y = 0.
struct model_problem {
    const char *name;
    double width, breadth, depth; // along x, y and z; a 2D problem has no breadth
    hb_boundary boundary;
    hb_point_3d source;
    double (*velocity)(hb_point_3d at);
    // Gives the depths at which that velocity jumps below a place, and their number. The
    // 3D filter needs it.
    int (*jumps)(double x, double y, double depths[MOST_JUMPS]);
    double slowest, fastest; // of the formula or file; 0 for a constant wavenumber
    const char *file_name;
    int64_t file_nx, file_nz;
    // A right-hand side in place of the point source; on the boundary, u's value.
    double (*forcing)(const model_problem *model, hb_point_3d at, double k, bool on_boundary);
    bool is_3d_only;
};

typedef struct {
    const model_problem *model;
    const velocity_raster
        *file;    // if the model has no formula; its velocity is linear along each axis
    double scale; // the wavenumber of a constant medium, and otherwise the frequency in Hz
    // Whether 1 / v^2 is low-pass filtered first. Point samples alias, so that a thin bed can
    // vanish between the nodes, and the mean over a cell weakens reflections.
    bool filtered;
} medium;

// Ends with a NULL name.
extern const model_problem model_problems[];

// A row of that table in so many dimensions, or for 0 in its usual ones. Refuses any that it lacks.
hb_status model_in(const model_problem *row, int dimensions, model_problem *model,
                   hb_message *message);

static inline int model_dimensions(const model_problem *model) {
    return model->breadth > 0 ? 3 : 2;
}

// About the greatest velocity of a formula on one side of its domain. `end` is 0 for the side where
// the axis starts.
double model_fastest_on(const model_problem *model, hb_axis axis, int end);

// The ratio of its sides, in whole numbers.
hb_size_3d model_shape(const model_problem *model);

static inline hb_index grid_of(const hb_problem_3d *p) {
    return (hb_index){.x = p->nx, .y = p->ny, .z = p->nz};
}

static inline hb_box block_of(const hb_problem_3d *p) {
    const hb_block_3d b = p->block;
    return hb_box_at((hb_index){.x = b.x0, .y = b.y0, .z = b.z0},
                     (hb_index){.x = b.nx, .y = b.ny, .z = b.nz});
}

static inline hb_point_3d position_of(const hb_problem_3d *p, hb_index node) {
    return (hb_point_3d){(double)node.x * p->spacing, (double)node.y * p->spacing,
                         (double)node.z * p->spacing};
}

// Fills b on the problem's block, for a model that has a forcing.
void model_forcing(const model_problem *model, double k, const hb_problem_3d *problem,
                   double complex *b);

#endif
