// The planes of a cube in a file, whose velocity is trilinear between its samples.
//
// The lattice is the file's own, refined until it is finer than the grid. The filter's weights take
// 1 / v^2 to be linear between its points, whereas v is. So each point's value is corrected for
// that difference, which spares the eight subsamples for each sample that would otherwise be
// needed.
#include "bench/model/planes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The filter is integrated over so many points in each step of the lattice, or more.
enum { SUBSAMPLES_PER_STEP = 8 };

// The least steps of the lattice in a cell of the grid. With fewer, a dipping jump costs 1%.
static const double LEAST_STEPS = 1.5;

static const double ROUNDING = 1e-9;

static int64_t refinement_of(const medium *m, const hb_problem_3d *problem, hb_axis axis) {
    const double steps = ceil(LEAST_STEPS * m->file->spacing[axis] / problem->spacing - ROUNDING);
    return m->filtered ? (int64_t)fmin(fmax(steps, 1), HB_LONGEST_SIDE) : 1;
}

static medium_lattice lattice_of(const medium *m, const hb_problem_3d *problem) {
    medium_lattice lattice = {raster_order(m->file)};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        const int64_t refinement = refinement_of(m, problem, axis);
        const int64_t count = (m->file->size.at[axis] - 1) * refinement + 1;
        const double step = m->file->spacing[axis] / (double)refinement / problem->spacing;
        const int64_t steps_in_a_cell = (int64_t)fmin(ceil(1 / step), (double)count);
        lattice.along[axis] =
            (lattice_axis){count, step, m->filtered ? SUBSAMPLES_PER_STEP * steps_in_a_cell : 0};
    }
    return lattice;
}

typedef struct {
    plane_reader reader;
    const medium *medium;
    axis_order order;
    hb_index refinement, last; // the latter is the lattice's last point
    hb_box box, samples;       // of the lattice; and of the file, for a rim of one point more
    int64_t width, rows;       // of a plane with its rim
    int64_t held[2], latest;   // the file's planes in `sections`, and the last plane that was given
    float *sections[2];        // the file's planes, by the parity of their index, on the lattice
    float *planes[2];          // the velocities in the latest plane and in the next
    float *links;              // between those two
    float *line, *across, *down; // room for a row of samples, and for two rows of links
    double raw[];                // a plane of samples
} file_reader;

// The sample at or before a point of the lattice, and how far past it the point lies.
static int64_t locate(const file_reader *r, hb_axis axis, int64_t point, float *past) {
    const int64_t inside = hb_min(hb_max(point, 0), r->last.at[axis]);
    const int64_t refinement = r->refinement.at[axis];
    *past = (float)(inside % refinement) / (float)refinement;
    return inside / refinement;
}

// Fills a row of the lattice, with its rim, from the samples in `line`.
static void refine_row(const file_reader *r, float *restrict row) {
    const hb_axis axis = r->order.inner;
    const int64_t refinement = r->refinement.at[axis];
    const int64_t first = r->box.begin.at[axis] - 1;
    const int64_t begin = hb_max(first, 0);
    const int64_t end = hb_min(first + r->width, r->last.at[axis] + 1);
    for (int64_t start = begin; start < hb_min(begin + refinement, end); start++) {
        float past = 0;
        const float *const left =
            r->line + (locate(r, axis, start, &past) - r->samples.begin.at[axis]);
        float *const out = row + (start - first);
        const int64_t count = (end - start + refinement - 1) / refinement;
        const float *const right = past > 0 ? left + 1 : left;
        if (refinement == 1)
            memcpy(out, left, (size_t)count * sizeof *out);
        for (int64_t i = 0; refinement > 1 && i < count; i++)
            out[i * refinement] = left[i] + past * (right[i] - left[i]);
    }
    row[0] = row[begin - first];
    row[r->width - 1] = row[end - 1 - first];
}

static hb_status hold_section(file_reader *r, int64_t index, hb_message *message) {
    if (r->held[index % 2] == index)
        return HB_OK;
    r->held[index % 2] = index;
    TRY(raster_read(r->medium->file, hb_box_slice(r->samples, r->order.outer, index, index + 1),
                    r->raw, message));
    const hb_axis axis = r->order.middle;
    const int64_t length = hb_box_size(r->samples).at[r->order.inner];
    for (int64_t row = 0; row < r->rows; row++) {
        float past = 0;
        const int64_t before = locate(r, axis, r->box.begin.at[axis] - 1 + row, &past);
        const double *const upper = r->raw + (before - r->samples.begin.at[axis]) * length;
        const double *const lower = past > 0 ? upper + length : upper;
        for (int64_t i = 0; i < length; i++)
            r->line[i] = (float)(upper[i] + past * (lower[i] - upper[i]));
        refine_row(r, r->sections[index % 2] + row * r->width);
    }
    return HB_OK;
}

static hb_status read_velocities(file_reader *r, int64_t plane, float *restrict values,
                                 hb_message *message) {
    float past = 0;
    const int64_t before = locate(r, r->order.outer, plane, &past);
    const int64_t after = before + (past > 0);
    TRY(hold_section(r, before, message));
    TRY(hold_section(r, after, message));
    const float *const a = r->sections[before % 2];
    const float *const b = r->sections[after % 2];
    for (int64_t i = 0; i < r->rows * r->width; i++)
        values[i] = a[i] + past * (b[i] - a[i]);
    return HB_OK;
}

// Where v is linear from a to b, the mean of 1 / v^2 is 1 / (a b). A link is half the ratio of that
// to the mean of 1 / a^2 and 1 / b^2, so the sum of a point's two links along an axis corrects it.
static inline float link_between(float a, float b) {
    return a * b / (a * a + b * b);
}

static void find_links(const float *a, const float *b, int64_t count, float *restrict links) {
    for (int64_t i = 0; i < count; i++)
        links[i] = link_between(a[i], b[i]);
}

// The links to the plane and the row before are at hand, and those to the next take their place.
static void correct_plane(const file_reader *r, float *restrict values) {
    const int64_t width = r->width;
    float *restrict const across = r->across;
    float *restrict const down = r->down;
    find_links(r->planes[0], r->planes[0] + width, width, down);
    for (int64_t row = 1; row < r->rows - 1; row++, values += width - 2) {
        const float *restrict const v = r->planes[0] + row * width;
        const float *restrict const next = r->planes[1] + row * width;
        float *restrict const links = r->links + row * width;
        find_links(v, v + 1, width - 1, across);
#pragma omp simd
        for (int64_t i = 1; i < width - 1; i++) {
            const float to_row = link_between(v[i], v[i + width]);
            const float to_plane = link_between(v[i], next[i]);
            values[i - 1] = (across[i - 1] + across[i]) * (down[i] + to_row) *
                            (links[i] + to_plane) / (v[i] * v[i]);
            down[i] = to_row;
            links[i] = to_plane;
        }
    }
}

static hb_status read_filtered(plane_reader *reader, int64_t plane, float *values,
                               hb_message *message) {
    file_reader *const r = (file_reader *)reader;
    if (plane != r->latest + 1) {
        TRY(read_velocities(r, plane - 1, r->planes[0], message));
        TRY(read_velocities(r, plane, r->planes[1], message));
        find_links(r->planes[0], r->planes[1], r->rows * r->width, r->links);
    }
    float *const spare = r->planes[0];
    r->planes[0] = r->planes[1];
    r->planes[1] = spare;
    r->latest = plane;
    TRY(read_velocities(r, plane + 1, spare, message));
    correct_plane(r, values);
    return HB_OK;
}

static hb_status read_plain(plane_reader *reader, int64_t plane, float *values,
                            hb_message *message) {
    file_reader *const r = (file_reader *)reader;
    TRY(hold_section(r, plane, message));
    for (int64_t row = 1; row < r->rows - 1; row++)
        for (int64_t i = 1; i < r->width - 1; i++)
            *values++ = r->sections[plane % 2][row * r->width + i];
    return HB_OK;
}

static plane_reader *open_reader(const medium *m, const hb_problem_3d *problem, hb_box box) {
    file_reader plan = {{m->filtered ? read_filtered : read_plain},
                        m,
                        raster_order(m->file),
                        .box = box,
                        .held = {-1, -1},
                        .latest = INT64_MIN};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        plan.refinement.at[axis] = refinement_of(m, problem, axis);
        plan.last.at[axis] = (m->file->size.at[axis] - 1) * plan.refinement.at[axis];
        float past = 0;
        plan.samples.begin.at[axis] = locate(&plan, axis, box.begin.at[axis] - 1, &past);
        const int64_t before_end = locate(&plan, axis, box.end.at[axis], &past);
        plan.samples.end.at[axis] = before_end + 1 + (past > 0);
    }
    plan.width = hb_box_size(box).at[plan.order.inner] + 2;
    plan.rows = hb_box_size(box).at[plan.order.middle] + 2;
    const hb_index samples = hb_box_size(plan.samples);
    const int64_t raw = samples.at[plan.order.inner] * samples.at[plan.order.middle];
    const int64_t plane = plan.width * plan.rows;
    file_reader *const r = malloc(sizeof *r + (size_t)raw * sizeof(double) +
                                  (size_t)(5 * plane + 3 * plan.width) * sizeof(float));
    if (!r)
        return NULL;
    *r = plan;
    float *next = (float *)(r->raw + raw);
    float **const arrays[] = {&r->sections[0], &r->sections[1], &r->planes[0], &r->planes[1],
                              &r->links};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++, next += plane)
        *arrays[i] = next;
    r->across = next;
    r->down = next + r->width;
    r->line = next + 2 * r->width;
    return &r->reader;
}

const plane_source file_planes = {lattice_of, open_reader};
