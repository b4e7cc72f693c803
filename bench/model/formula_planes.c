// The planes of a 3D medium that a formula gives.
//
// Subsamples would misplace a level interface by up to half their distance, all over it. But the
// formula names the depths of its jumps, and between them the filter changes next to nothing. So
// each column is filtered in depth at once: its point samples are corrected by the filter's
// response to each jump. That is continuous along x and y, where two columns to a cell are then
// enough.
#include "bench/model/planes.h"

#include <math.h>
#include <stdlib.h>

enum { COLUMNS_PER_CELL = 2, STEP_SUBSAMPLES = 32, STEP_TAPS = FILTER_NODES * STEP_SUBSAMPLES };

// The columns go on so far above and below the grid, where the filter still sees their jumps.
static const int64_t RIM = HB_SINC_REACH;

// In cells: a point so far below a jump is beyond it, whatever the rounding.
static const double JUST_BELOW = 1e-7;

static medium_lattice lattice_of(const medium *m, const hb_problem_3d *problem) {
    (void)m;
    const int64_t n = COLUMNS_PER_CELL;
    return (medium_lattice){{HB_Y, HB_X, HB_Z},
                            {{(problem->nx - 1) * n + 1, 1.0 / COLUMNS_PER_CELL, n},
                             {(problem->ny - 1) * n + 1, 1.0 / COLUMNS_PER_CELL, n},
                             {problem->nz + 2 * RIM, 1, 0, RIM}}};
}

typedef struct {
    plane_reader reader;
    const model_problem *model;
    double spacing;
    int64_t last; // the grid's deepest node
    hb_box box;
    double step_response[STEP_TAPS + 1]; // from HB_SINC_REACH cells above a unit step
} formula_reader;

static double squared_slowness(const formula_reader *r, double x, double y, double cells_down) {
    const double v = r->model->velocity((hb_point_3d){x, y, cells_down * r->spacing});
    return 1 / (v * v);
}

static double step_response_at(const formula_reader *r, double cells_below) {
    const double at = (cells_below + HB_SINC_REACH) * STEP_SUBSAMPLES;
    const int64_t before = hb_min((int64_t)at, STEP_TAPS - 1);
    const double *const near = r->step_response + before;
    return near[0] + (at - (double)before) * (near[1] - near[0]);
}

static void read_column(const formula_reader *r, double x, double y, float *restrict values) {
    const int64_t first = r->box.begin.z - RIM;
    const int64_t count = hb_box_size(r->box).z;
    for (int64_t i = 0; i < count; i++)
        values[i] = (float)r->model->velocity((hb_point_3d){
            x, y, ((double)hb_min(hb_max(first + i, 0), r->last) + JUST_BELOW) * r->spacing});
    for (int64_t i = 0; i < count; i++)
        values[i] = 1 / (values[i] * values[i]);
    double depths[MOST_JUMPS];
    const int jumps = r->model->jumps(x, y, depths);
    for (int j = 0; j < jumps; j++) {
        const double at = depths[j] / r->spacing;
        if (depths[j] <= 0 || depths[j] >= (double)r->last * r->spacing)
            continue;
        const double rise =
            squared_slowness(r, x, y, at + JUST_BELOW) - squared_slowness(r, x, y, at - JUST_BELOW);
        for (int64_t z = hb_max((int64_t)at - HB_SINC_REACH + 1, first);
             z <= hb_min((int64_t)at + HB_SINC_REACH, first + count - 1); z++)
            values[z - first] += (float)(rise * (step_response_at(r, (double)z - at) -
                                                 ((double)z + JUST_BELOW > at)));
    }
}

static hb_status read_plane(plane_reader *reader, int64_t plane, float *values,
                            hb_message *message) {
    (void)message;
    const formula_reader *const r = (const formula_reader *)reader;
    const double step = r->spacing / COLUMNS_PER_CELL;
    for (int64_t x = r->box.begin.x; x < r->box.end.x; x++, values += hb_box_size(r->box).z)
        read_column(r, (double)x * step, (double)plane * step, values);
    return HB_OK;
}

static plane_reader *open_reader(const medium *m, const hb_problem_3d *problem, hb_box box) {
    formula_reader *const r = malloc(sizeof *r);
    if (!r)
        return NULL;
    *r = (formula_reader){{read_plane}, m->model, problem->spacing, problem->nz - 1, box};
    double taps[STEP_TAPS + 1] = {0};
    filter_taps(STEP_SUBSAMPLES, taps);
    for (int i = 1; i <= STEP_TAPS; i++)
        r->step_response[i] = r->step_response[i - 1] + (taps[i - 1] + taps[i]) / 2;
    return &r->reader;
}

const plane_source formula_planes = {lattice_of, open_reader};
