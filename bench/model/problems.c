// The model problems: their domains, media and right-hand sides.
#include "bench/model/problems.h"

#include "kernels/field.h"

#include <math.h>

static double wedge_velocity(hb_point_3d at) {
    if (at.z < 400 + at.x / 6 - at.y / 12)
        return 2000;
    return at.z > 800 - at.x / 3 + at.y / 6 ? 3000 : 1500;
}

static int wedge_jumps(double x, double y, double depths[MOST_JUMPS]) {
    depths[0] = 400 + x / 6 - y / 12;
    depths[1] = 800 - x / 3 + y / 6;
    return 2;
}

// The salt's centre and half-axes, and the depth of the water.
static const hb_point_3d SALT_CENTRE = {2200, 1800, 1100}, SALT_AXES = {1200, 800, 450};
static const double SEA_FLOOR = 200;

// Water over sediments that grow faster with depth, with an ellipsoid of salt in them.
static double salt_velocity(hb_point_3d at) {
    const double x = (at.x - SALT_CENTRE.x) / SALT_AXES.x;
    const double y = (at.y - SALT_CENTRE.y) / SALT_AXES.y;
    const double z = (at.z - SALT_CENTRE.z) / SALT_AXES.z;
    if (x * x + y * y + z * z < 1)
        return 4500;
    return at.z < SEA_FLOOR ? 1500 : 1700 + 0.8 * (at.z - SEA_FLOOR);
}

static int salt_jumps(double x, double y, double depths[MOST_JUMPS]) {
    const double across = (x - SALT_CENTRE.x) / SALT_AXES.x;
    const double along = (y - SALT_CENTRE.y) / SALT_AXES.y;
    const double half = SALT_AXES.z * sqrt(fmax(1 - across * across - along * along, 0));
    depths[0] = SEA_FLOOR;
    depths[1] = SALT_CENTRE.z - half;
    depths[2] = SALT_CENTRE.z + half;
    return half > 1e-3 ? 3 : 1; // at its rim, rounding could count one side of the salt alone
}

// The exact solution is sin(pi x) sin(2 pi z) + 1, and in 3D sin(pi x) sin(2 pi y) sin(4 pi z) + 1.
static double closed_off_forcing(const model_problem *model, hb_point_3d at, double k,
                                 bool on_boundary) {
    if (on_boundary)
        return 1;
    if (model_dimensions(model) == 2)
        return (5 * M_PI * M_PI - k * k) * sin(M_PI * at.x) * sin(2 * M_PI * at.z) - k * k;
    const double wave = sin(M_PI * at.x) * sin(2 * M_PI * at.y) * sin(4 * M_PI * at.z);
    return (21 * M_PI * M_PI - k * k) * wave - k * k;
}

// Uniform in [-1, 1), and a function of the place alone, so that any ranks make the same.
static double noise_forcing(const model_problem *model, hb_point_3d at, double k,
                            bool on_boundary) {
    enum { PLACES = 1 << 24, SLABS = 1 << 14 }; // along x and z, and along y
    (void)model;
    (void)k;
    (void)on_boundary;
    const int64_t slab = llround(at.y * SLABS) * (PLACES + 2) * PLACES;
    return creal(hb_noise(0, slab + llround(at.z * PLACES) * PLACES + llround(at.x * PLACES)));
}

// clang-format off
const model_problem model_problems[] = {
    {"mp2a", 1, 1, 1, HB_DIRICHLET, .source = {0.5, 0.5, 0.5}},
    {"mp2b", 1, 1, 1, HB_SOMMERFELD, .source = {0.5, 0.5, 0.5}},
    {"wedge", 600, 600, 1000, HB_SOMMERFELD, .source = {300, 300, 0},
     .velocity = wedge_velocity, .jumps = wedge_jumps, .slowest = 1500, .fastest = 3000},
    {"marmousi", 9200, 0, 3000, HB_SOMMERFELD, .source = {6000, 0, 0},
     .slowest = 1500, .fastest = 5500, .file_name = "marmousi.npy", .file_nx = 2301, .file_nz = 751},
    {"closed-off", 1, 1, 1, HB_DIRICHLET, .forcing = closed_off_forcing},
    {"noise", 1, 1, 1, HB_SOMMERFELD, .forcing = noise_forcing},
    {"salt", 4000, 4000, 2000, HB_SOMMERFELD, .source = {2000, 2000, 0},
     .velocity = salt_velocity, .jumps = salt_jumps, .slowest = 1500, .fastest = 4500,
     .is_3d_only = true},
    {.name = NULL},
};
// clang-format on

hb_status model_in(const model_problem *row, int dimensions, model_problem *model,
                   hb_message *message) {
    *model = *row;
    if (dimensions != 3 && !row->is_3d_only)
        model->breadth = model->source.y = 0;
    if (dimensions == 0 || dimensions == model_dimensions(model))
        return HB_OK;
    return REFUSE(message, "--problem %s is %dD only; for %dD take another, such as %s", row->name,
                  model_dimensions(model), dimensions, dimensions == 3 ? "salt" : "wedge");
}

double model_fastest_on(const model_problem *model, hb_axis axis, int end) {
    enum { STEPS = 8 };
    const hb_box all = {.end = {.x = STEPS + 1, .y = STEPS + 1, .z = STEPS + 1}};
    const hb_box side = hb_box_slice(all, axis, end ? STEPS : 0, end ? STEPS + 1 : 1);
    double fastest = 0;
    for (hb_index at = side.begin; hb_box_holds(side, at); at = hb_box_next(side, at))
        fastest =
            fmax(fastest, model->velocity((hb_point_3d){model->width * (double)at.x / STEPS,
                                                        model->breadth * (double)at.y / STEPS,
                                                        model->depth * (double)at.z / STEPS}));
    return fastest;
}

hb_size_3d model_shape(const model_problem *model) {
    return (hb_size_3d){llround(model->width), llround(model->breadth), llround(model->depth)};
}

void model_forcing(const model_problem *model, double k, const hb_problem_3d *problem,
                   double complex *b) {
    const hb_layout whole = {.global = grid_of(problem)};
    const hb_box block = block_of(problem);
    for (hb_index node = block.begin; hb_box_holds(block, node); node = hb_box_next(block, node))
        *b++ = model->forcing(model, position_of(problem, node), k, hb_inset(&whole, node) == 0);
}
