// The cache blocking behind every grid kernel.
//
// A pass is a chain of stages, each of which turns a few rows of its input into one row of output.
// A thread sweeps down a tile, and each stage trails the one before it by its reach. Intermediate
// rows live in small rings that stay in cache, so a fused pass moves only its inputs and its output
// through memory. Tiles recompute the few rows and columns that they share, and never synchronise.
#ifndef HB_KERNELS_TUNED_PASS_H
#define HB_KERNELS_TUNED_PASS_H

#include "kernels/tuned/simd.h"

enum {
    MAX_STAGES = 2 * HB_FUSED_SWEEPS + 1,
    MAX_REACH = 3,
    SPARE_ROWS = 2,
    SCRATCH_ROWS = 3 * MAX_STAGES + SPARE_ROWS,
    MARGIN = LANES > HB_HALO ? LANES : HB_HALO, // columns that a tile recomputes on either side
    ROW_SLACK = 3 * HB_ROW_ALIGN                // the margin, and loads that run past it
};

typedef struct pass pass;

// One row's work for one stage. Columns count from the tile's first.
typedef struct {
    const pass *pass;
    int64_t x, z;        // local position of column 0
    int64_t begin, end;  // columns to compute; `begin` is a multiple of LANES
    int64_t first, last; // columns of the grid's two sides
    int64_t front;       // the newest row that the pass has read
    int64_t depth;       // rows to the nearer of top and bottom
    const row *in;       // in[-reach] to in[reach]; those outside the grid hold junk
    row out;
    row spare[SPARE_ROWS];
    real weight;
} line;

typedef struct {
    void (*run)(const line *);
    int reach;
    real weight;
} stage;

struct pass {
    const hb_layout *grid; // the grid that the stages sweep
    const hb_field *in;    // the first stage's input, if it has one
    const hb_field *out;   // on `grid`, unless the last stage restricts
    const hb_field *b, *coarse;
    hb_operator op;
    hb_transfer transfer;
    const hb_coarse_operator *e;
    int extend; // nodes of the output's halo to compute as well
    int64_t tile_width;
    int count, reach; // of all stages together
    stage stages[MAX_STAGES];
};

typedef struct {
    row rows[2 * MAX_REACH + 1];
} window;

static int64_t scratch_pitch(int64_t width) {
    return ROW_SLACK + hb_round_up(width, HB_ROW_ALIGN) + ROW_SLACK;
}

static row take_row(real **scratch, int64_t width) {
    const int64_t pitch = scratch_pitch(width);
    const row taken = {*scratch + ROW_SLACK, *scratch + pitch + ROW_SLACK};
    *scratch += 2 * pitch;
    return taken;
}

// Drops the window's top row and appends `bottom`.
INLINE row slide(window *w, int reach, row bottom) {
    const int last = 2 * reach;
    for (int j = 0; j < 2 * MAX_REACH; j++)
        w->rows[j] = w->rows[j + 1];
    w->rows[last] = bottom;
    return bottom;
}

// The columns of a stage: the tile's for the last one, and a margin more for those that feed it.
static line first_line(const pass *p, hb_box tile, int s) {
    const bool feeds = s < p->count - 1;
    const int64_t before = feeds || (p->extend && tile.x0 == 0) ? MARGIN : 0;
    const int64_t after = feeds ? MARGIN : tile.x1 == p->grid->nx ? p->extend : 0;
    const int64_t first = -(p->grid->x0 + tile.x0);
    const int64_t last = first + p->grid->global_nx - 1;
    return (line){.pass = p,
                  .x = tile.x0,
                  .begin = first == 0 ? 0 : -before,
                  .end = hb_min(tile.x1 - tile.x0 + after, last + 1),
                  .first = first,
                  .last = last,
                  .weight = p->stages[s].weight};
}

static void sweep_tile(const pass *p, hb_box tile, real *scratch) {
    const int64_t width = tile.x1 - tile.x0;
    const row spare[SPARE_ROWS] = {take_row(&scratch, width), take_row(&scratch, width)};
    window windows[MAX_STAGES] = {0};
    line lines[MAX_STAGES];
    const int reach = p->reach;
    for (int s = 0; s < p->count; s++) {
        for (int j = 0; s > 0 && j <= 2 * p->stages[s].reach; j++)
            windows[s].rows[j] = take_row(&scratch, width);
        lines[s] = first_line(p, tile, s);
        lines[s].in = &windows[s].rows[p->stages[s].reach];
        for (int j = 0; j < SPARE_ROWS; j++)
            lines[s].spare[j] = spare[j];
    }
    for (int64_t front = tile.z0 - reach; front < tile.z1 + reach; front++) {
        if (p->in)
            slide(&windows[0], p->stages[0].reach, field_row(p->in, tile.x0, front));
        int lag = 0;
        for (int s = 0; s < p->count; s++) {
            line *const l = &lines[s];
            lag += p->stages[s].reach;
            l->front = front;
            l->z = front - lag;
            if (l->z < tile.z0 - (reach - lag))
                break;
            if (s < p->count - 1)
                l->out = slide(&windows[s + 1], p->stages[s + 1].reach, windows[s + 1].rows[0]);
            else if (p->out->layout->global_nx == p->grid->global_nx)
                l->out = field_row(p->out, tile.x0, l->z);
            l->depth = hb_min(p->grid->z0 + l->z, p->grid->global_nz - 1 - p->grid->z0 - l->z);
            if (l->depth >= 0)
                p->stages[s].run(l);
        }
    }
}

static void sweep_tiles(const void *job, hb_box nodes, void *scratch) {
    const pass *const p = job;
    if (hb_box_nodes(nodes) == 0)
        return;
    nodes.z0 -= nodes.z0 == 0 ? p->extend : 0;
    nodes.z1 += nodes.z1 == p->grid->nz ? p->extend : 0;
    const int64_t nx = nodes.x1 - nodes.x0;
    const int64_t tiles = (nx + p->tile_width - 1) / p->tile_width;
    const int64_t width = hb_round_up((nx + tiles - 1) / tiles, HB_TILE_MULTIPLE);
    for (int64_t x = nodes.x0; x < nodes.x1; x += width)
        sweep_tile(p, (hb_box){x, hb_min(x + width, nodes.x1), nodes.z0, nodes.z1}, scratch);
}

static void append(pass *p, void (*run)(const line *), int reach, double weight) {
    p->reach += reach;
    p->stages[p->count++] = (stage){.run = run, .reach = reach, .weight = (real)weight};
}

static void run_pass(const hb_team *team, pass *p) {
    p->tile_width = team->tile_width;
    hb_team_run(team, p->grid, sweep_tiles, p);
}

INLINE void prefetch(const real *from, int64_t i) {
    if (from && i % (64 / REAL_BYTES) == 0)
        __builtin_prefetch(from + i, 0, 2);
}

INLINE void prefetch_row(row from, int64_t i) {
    if (from.re && i % (64 / REAL_BYTES) == 0) {
        __builtin_prefetch(from.re + i, 0, 2);
        __builtin_prefetch(from.im + i, 0, 2);
    }
}

// Stages that work in cache would leave the memory bus idle, so between them they prefetch the rows
// that the pass will read and write next.
INLINE row next_row(const line *l, const hb_field *field) {
    return field_row(field, l->x, (field == l->pass->out ? l->z : l->front) + 1);
}

// The vectors of a line that hold no node less deep than `rim` are those from *begin up to *end.
INLINE void inner_vectors(const line *l, int rim, int64_t *begin, int64_t *end) {
    *begin = l->begin;
    while (*begin < l->end && (*begin < l->first + rim || l->depth < rim))
        *begin += LANES;
    *end = hb_min(l->end, l->last - rim - LANES + 2);
}

#endif
