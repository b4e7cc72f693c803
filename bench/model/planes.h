// A 3D medium on a lattice of points, one plane after another.
#ifndef BENCH_MODEL_PLANES_H
#define BENCH_MODEL_PLANES_H

#include "bench/model/axis_weights.h"

// Its values are 1 / v^2 if the medium is filtered, and otherwise v.
typedef struct {
    axis_order
        order; // planes follow each other along the outer axis, and have rows along the inner
    lattice_axis along[HB_AXES];
} medium_lattice;

// One thread's reader of a box of the lattice.
typedef struct plane_reader plane_reader;

struct plane_reader {
    // Gives the box's values in the plane with this index, which must rise from call to call.
    hb_status (*read)(plane_reader *reader, int64_t plane, float *values, hb_message *message);
};

// A kind of medium has a lattice that suits a grid, and readers, which `free` releases. A reader is
// NULL if there is no memory for it.
typedef struct {
    medium_lattice (*lattice)(const medium *m, const hb_problem_3d *problem);
    plane_reader *(*open)(const medium *m, const hb_problem_3d *problem, hb_box box);
} plane_source;

// The second is for filtered media only.
extern const plane_source file_planes, formula_planes;

#endif
