// A 3D medium's wavenumbers on the nodes of a grid, by weights along one axis after another.
//
// Each plane of the medium is reduced to the nodes along its two axes, and then added to the planes
// of nodes around it. Every sum runs over a node's own points in their order, so no bit depends on
// the blocks or the threads. Single precision is ample for a medium, and halves the time.
#include "bench/model/sampling_3d.h"

#include "bench/model/planes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A thread's part is cut no narrower than this while its other axis can be cut, since it also reads
// the filter's reach on both sides.
enum { NARROWEST_PART = 32 };

typedef struct {
    const medium *medium;
    const hb_problem_3d *problem;
    const plane_source *source;
    axis_order order;
    const node_weights *weights[HB_AXES]; // for the nodes of the block
    hb_box block;
    double *k;
} sampler;

// One thread's nodes, and its work space.
typedef struct {
    hb_box nodes, points;
    const node_weights *weights[HB_AXES]; // from its first node on
    int64_t width, rows;                  // of a plane of nodes
    int64_t ring_planes;
    float *values, *line, *reduced; // a plane of points, a row of them, and a plane of nodes
    float *ring;                    // the sums of the planes of nodes that are under way
} part;

static void add_scaled(float *restrict sums, float factor, const float *restrict values,
                       int64_t count) {
    for (int64_t i = 0; i < count; i++)
        sums[i] += factor * values[i];
}

// Four rows at a time, so that the sums are loaded and stored less often.
static void add_rows(float *restrict sums, const node_weights *w, const float *restrict rows,
                     int64_t length) {
    const float *f = w->weights;
    const float *const end = f + (w->end - w->first);
    for (; end - f >= 4; f += 4, rows += 4 * length)
        for (int64_t i = 0; i < length; i++)
            sums[i] += (f[0] * rows[i] + f[1] * rows[length + i]) +
                       (f[2] * rows[2 * length + i] + f[3] * rows[3 * length + i]);
    for (; f < end; f++, rows += length)
        add_scaled(sums, *f, rows, length);
}

typedef float lanes
    __attribute__((vector_size(WEIGHT_LANES * sizeof(float)), aligned(4), may_alias));

// The values must be finite as far as the padding of the weights reaches.
static float weighted_sum(const node_weights *w, const float *restrict values) {
    lanes sums = {0};
    for (int64_t i = 0; i < w->end - w->first; i += WEIGHT_LANES)
        sums += *(const lanes *)(w->weights + i) * *(const lanes *)(values + i);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void reduce_plane(const part *p, axis_order order) {
    const int64_t length = hb_box_size(p->points).at[order.inner];
    const hb_index first = p->points.begin;
    for (int64_t row = 0; row < p->rows; row++) {
        const node_weights *const w = &p->weights[order.middle][row];
        memset(p->line, 0, (size_t)length * sizeof *p->line);
        add_rows(p->line, w, p->values + (w->first - first.at[order.middle]) * length, length);
        for (int64_t i = 0; i < p->width; i++) {
            const node_weights *const along = &p->weights[order.inner][i];
            const float *const values = p->line + (along->first - first.at[order.inner]);
            p->reduced[row * p->width + i] = along->end - along->first == 1
                                                 ? *along->weights * *values
                                                 : weighted_sum(along, values);
        }
    }
}

// Turns the finished sums of one of the part's planes into wavenumbers, in the order of the grid.
static void store_plane(const sampler *s, const part *p, int64_t plane, const float *sums) {
    const double omega = 2 * M_PI * s->medium->scale;
    const double fastest = s->medium->model->fastest;
    const float least = (float)(FLOOR_SHARE / (fastest * fastest));
    const hb_axis outer = s->order.outer;
    const hb_axis fast = outer == HB_X ? HB_Y : HB_X;
    const hb_axis slow = outer == HB_Z ? HB_Y : HB_Z;
    hb_index from = {0};
    from.at[s->order.inner] = 1;
    from.at[s->order.middle] = p->width;
    const int64_t to = fast == HB_X ? 1 : hb_box_size(s->block).x;
    const hb_index size = hb_box_size(p->nodes);
    hb_index start = p->nodes.begin;
    start.at[outer] += plane;
    for (int64_t row = 0; row < size.at[slow]; row++, start.at[slow]++) {
        double *const k = s->k + hb_box_place(s->block, start);
        for (int64_t i = 0; i < size.at[fast]; i++) {
            const float sum = sums[row * from.at[slow] + i * from.at[fast]];
            k[i * to] =
                s->medium->filtered ? omega * sqrtf(sum > least ? sum : least) : omega / sum;
        }
    }
}

static hb_status sweep_planes(const sampler *s, const part *p, plane_reader *reader,
                              hb_message *message) {
    const node_weights *const w = p->weights[s->order.outer];
    const int64_t planes = hb_box_size(p->nodes).at[s->order.outer];
    const int64_t size = p->width * p->rows;
    for (int64_t done = 0, at = w[0].first; done < planes; at++) {
        // Without the filter, a fine file has planes that no node takes.
        at = hb_max(at, w[done].first);
        TRY(reader->read(reader, at, p->values, message));
        reduce_plane(p, s->order);
        for (int64_t i = done; i < planes && w[i].first <= at; i++) {
            float *const sums = p->ring + i % p->ring_planes * size;
            add_scaled(sums, w[i].weights[at - w[i].first], p->reduced, size);
            if (at + 1 < w[i].end)
                continue;
            store_plane(s, p, i, sums);
            memset(sums, 0, (size_t)size * sizeof *sums);
            done++;
        }
    }
    return HB_OK;
}

// The most nodes that take any one point.
static int64_t most_under_way(const node_weights *w, int64_t count) {
    int64_t most = 1;
    for (int64_t oldest = 0, i = 0; i < count; i++) {
        while (w[oldest].end <= w[i].first)
            oldest++;
        most = hb_max(most, i - oldest + 1);
    }
    return most;
}

static hb_status sample_part(const sampler *s, hb_box nodes, hb_message *message) {
    const axis_order order = s->order;
    const hb_index size = hb_box_size(nodes);
    part p = {nodes, .width = size.at[order.inner], .rows = size.at[order.middle]};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        p.weights[axis] = s->weights[axis] + (nodes.begin.at[axis] - s->block.begin.at[axis]);
        p.points.begin.at[axis] = p.weights[axis][0].first;
        p.points.end.at[axis] = p.weights[axis][size.at[axis] - 1].end;
    }
    p.ring_planes = most_under_way(p.weights[order.outer], size.at[order.outer]);
    const int64_t length = hb_box_size(p.points).at[order.inner];
    const int64_t plane = length * hb_box_size(p.points).at[order.middle];
    p.values =
        calloc((size_t)(plane + length + WEIGHT_LANES + (1 + p.ring_planes) * p.width * p.rows),
               sizeof(float));
    plane_reader *const reader = s->source->open(s->medium, s->problem, p.points);
    hb_status status = HB_NO_MEMORY;
    if (p.values && reader) {
        p.line = p.values + plane;
        p.reduced = p.line + length + WEIGHT_LANES;
        p.ring = p.reduced + p.width * p.rows;
        status = sweep_planes(s, &p, reader, message);
    } else {
        say(message, "out of memory while sampling the model; use more nodes");
    }
    free(reader);
    free(p.values);
    return status;
}

static hb_box piece_of(hb_box box, hb_axis axis, int64_t piece, int64_t pieces) {
    const int64_t first = box.begin.at[axis];
    const int64_t size = box.end.at[axis] - first;
    return hb_box_slice(box, axis, first + size * piece / pieces,
                        first + size * (piece + 1) / pieces);
}

hb_status sample_medium_3d(const medium *m, const hb_problem_3d *problem, int threads, double *k,
                           hb_message *message) {
    sampler s = {m, problem, m->model->velocity ? &formula_planes : &file_planes,
                 .block = block_of(problem)};
    s.k = k;
    const hb_index size = hb_box_size(s.block);
    const medium_lattice lattice = s.source->lattice(m, problem);
    s.order = lattice.order;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        s.weights[axis] = axis_weights(lattice.along[axis], grid_of(problem).at[axis],
                                       s.block.begin.at[axis], size.at[axis]);
    int64_t across = hb_max(hb_min(threads, size.at[s.order.middle] / NARROWEST_PART), 1);
    while (threads % across != 0)
        across--;
    hb_status result = HB_OK;
#pragma omp parallel for num_threads(threads)
    for (int i = 0; i < threads; i++) {
        const hb_box nodes = piece_of(piece_of(s.block, s.order.middle, i % across, across),
                                      s.order.outer, i / across, threads / across);
        hb_message mine;
        const hb_status status = hb_box_nodes(nodes) > 0 ? sample_part(&s, nodes, &mine) : HB_OK;
#pragma omp critical
        if (status != HB_OK) {
            result = status;
            *message = mine;
        }
    }
    return result;
}
