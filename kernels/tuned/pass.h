// The cache blocking behind the grid kernels.
//
// A pass is a chain of stages, each of which turns a few rows of its input into one row of output.
// A thread sweeps down a tile, and each stage trails the one before it by its reach. Intermediate
// rows live in small rings that stay in cache, so a fused pass moves only its inputs and its output
// through memory. Tiles recompute the few rows and columns that they share, and never synchronise.
#ifndef HB_KERNELS_TUNED_PASS_H
#define HB_KERNELS_TUNED_PASS_H

#include "kernels/tuned/simd.h"

#include <assert.h>

enum {
    MAX_STAGES = 3,
    MAX_REACH = 3,                              // of one stage
    RING_ROWS = 3 * MAX_STAGES,                 // of all rings together
    SCRATCH_ROWS = RING_ROWS + 1,               // with a spare one
    MARGIN = LANES > HB_HALO ? LANES : HB_HALO, // columns that a tile recomputes on either side
    ROW_SLACK = 3 * HB_ROW_ALIGN                // the margin, and loads that run past it
};

static_assert((int)MAX_REACH <= (int)HB_HALO, "a stage would read past the halo");
static_assert(MARGIN % LANES == 0 && MARGIN + 2 * LANES <= ROW_SLACK,
              "a margin's vectors would run out of a ring's row");

// Where a stage gets the rows that it works on.
typedef enum {
    FROM_OPERANDS, // it needs only the pass's `b` or `coarse`
    FROM_INPUT,
    FROM_RING // the stage before it
} stage_source;

typedef enum {
    TO_RING,
    TO_OUTPUT,
    TO_OTHER_OUTPUT // on the coarse grid or in the other precision, where the stage finds its own
                    // row
} stage_target;

// Stages that work in cache would leave the memory bus idle, so between them they prefetch the rows
// that the pass will read and write next.
typedef enum { FETCH_NOTHING, FETCH_INPUT, FETCH_COEFFICIENTS } stage_fetch;

typedef struct pass pass;

// One row's work for one stage. Columns count from the tile's first.
typedef struct {
    const pass *pass;
    int64_t x, z;        // local position of column 0
    int64_t begin, end;  // columns to compute; `begin` is a multiple of LANES
    int64_t first, last; // columns of the grid's two sides
    int64_t depth;       // rows to the nearer of top and bottom
    const row *in;       // in[-reach] to in[reach]; those outside the grid hold junk
    row out;
    row ahead; // to prefetch; a plane that it lacks is NULL
    row spare;
    real weight;
} line;

typedef void stage_function(const line *l);

typedef struct {
    stage_function *run;
    int reach; // rows above and below its own that it reads
    stage_source source;
    stage_target target;
    stage_fetch fetch;
    double weight; // of a Jacobi sweep
} stage;

struct pass {
    const hb_layout *grid; // the grid that the stages sweep
    const hb_field *in, *out, *b, *coarse;
    hb_operator op;
    hb_transfer transfer;
    const hb_coarse_operator *e;
    double scale;   // of a converted residual,
    hb_rows b_rows; // and where it reads b
    int64_t tile_width;
    int count, reach, ring_rows; // of all stages together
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

// The columns of a stage: the tile's for an output, and a margin more for a ring.
static line first_line(const pass *p, hb_box tile, const stage *s) {
    const int64_t margin = s->target == TO_RING ? MARGIN : 0;
    const int64_t first = -(p->grid->x0 + tile.x0);
    const int64_t last = first + p->grid->global_nx - 1;
    return (line){.pass = p,
                  .x = tile.x0,
                  .begin = first == 0 ? 0 : -margin,
                  .end = hb_min(tile.x1 - tile.x0 + margin, last + 1),
                  .first = first,
                  .last = last,
                  .weight = (real)s->weight};
}

// `front` is the newest row that the pass has read.
INLINE row row_ahead(const line *l, stage_fetch fetch, int64_t front) {
    const pass *const p = l->pass;
    switch (fetch) {
    case FETCH_INPUT:
        return field_row(p->in, l->x, front + 1);
    case FETCH_COEFFICIENTS:
        if (p->op.stencil == HB_COMPACT)
            return (row){(real *)real_row(p->op.mass, l->x, front + 1),
                         (real *)real_row(p->op.cross, l->x, front + 2)};
        return (row){(real *)real_row(p->op.kh, l->x, front + 1), NULL};
    default:
        return (row){NULL, NULL};
    }
}

static void sweep_tile(const pass *p, hb_box tile, real *scratch) {
    const int64_t width = tile.x1 - tile.x0;
    const row spare = take_row(&scratch, width);
    window windows[MAX_STAGES] = {0};
    line lines[MAX_STAGES];
    for (int i = 0; i < p->count; i++) {
        const stage *const s = &p->stages[i];
        for (int j = 0; s->source == FROM_RING && j <= 2 * s->reach; j++)
            windows[i].rows[j] = take_row(&scratch, width);
        lines[i] = first_line(p, tile, s);
        lines[i].in = &windows[i].rows[s->reach];
        lines[i].spare = spare;
    }
    for (int64_t front = tile.z0 - p->reach; front < tile.z1 + p->reach; front++) {
        int lag = 0;
        for (int i = 0; i < p->count; i++) {
            const stage *const s = &p->stages[i];
            line *const l = &lines[i];
            if (s->source == FROM_INPUT)
                slide(&windows[i], s->reach, field_row(p->in, tile.x0, front));
            lag += s->reach;
            l->z = front - lag;
            if (l->z < tile.z0 - (p->reach - lag))
                break;
            if (s->target == TO_RING)
                l->out = slide(&windows[i + 1], s[1].reach, windows[i + 1].rows[0]);
            else if (s->target == TO_OUTPUT)
                l->out = field_row(p->out, tile.x0, l->z);
            l->ahead = row_ahead(l, s->fetch, front);
            l->depth = hb_min(p->grid->z0 + l->z, p->grid->global_nz - 1 - p->grid->z0 - l->z);
            if (l->depth >= 0)
                s->run(l);
        }
    }
}

// The width that divides the nodes evenly into the fewest tiles.
static int64_t even_tile_width(hb_box nodes, int64_t widest) {
    const int64_t nx = nodes.x1 - nodes.x0;
    const int64_t tiles = (nx + widest - 1) / widest;
    return hb_round_up((nx + tiles - 1) / tiles, HB_TILE_MULTIPLE);
}

static void sweep_tiles(const void *job, hb_box nodes, void *scratch) {
    const pass *const p = job;
    if (hb_box_nodes(nodes) == 0)
        return;
    const int64_t width = even_tile_width(nodes, p->tile_width);
    for (int64_t x = nodes.x0; x < nodes.x1; x += width)
        sweep_tile(p, (hb_box){x, hb_min(x + width, nodes.x1), nodes.z0, nodes.z1}, scratch);
}

static void append(pass *p, stage s) {
    assert(p->count < MAX_STAGES && s.reach <= MAX_REACH);
    assert(p->count == 0 ? s.source != FROM_RING
                         : s.source == FROM_RING && p->stages[p->count - 1].target == TO_RING);
    p->reach += s.reach;
    p->ring_rows += s.source == FROM_RING ? 2 * s.reach + 1 : 0;
    p->stages[p->count++] = s;
}

// Appends the stage that writes the output, and runs them all.
static void finish(const hb_team *team, pass *p, stage last) {
    append(p, last);
    assert(last.target != TO_RING);
    assert(p->reach <= HB_HALO && p->ring_rows <= RING_ROWS);
    p->tile_width = team->tile_width;
    hb_team_run(team, p->grid, sweep_tiles, p);
}

INLINE void prefetch(const real *plane, int64_t i) {
    if (plane && (HB_VECTOR_BYTES == HB_CACHE_LINE || i % (HB_CACHE_LINE / REAL_BYTES) == 0))
        __builtin_prefetch(plane + i, 0, 2);
}

INLINE void prefetch_row(row from, int64_t i) {
    if (from.re) {
        prefetch(from.re, i);
        prefetch(from.im, i);
    }
}

// The vectors of a line that hold no node less deep than `rim` are those from *begin up to *end.
INLINE void inner_vectors(const line *l, int rim, int64_t *begin, int64_t *end) {
    *begin = l->begin;
    while (*begin < l->end && (*begin < l->first + rim || l->depth < rim))
        *begin += LANES;
    *end = hb_min(l->end, l->last - rim - LANES + 2);
}

// Zeroes the fixed nodes among columns begin..end of row z of a grid, both being local. Column 0 of
// `r` is local column x.
static void clear_fixed(row r, const hb_layout *grid, int64_t x, int64_t z, int64_t begin,
                        int64_t end) {
    const hb_box unknowns = hb_unknowns(grid);
    const bool whole_row = grid->z0 + z < unknowns.z0 || grid->z0 + z >= unknowns.z1;
    const int64_t first_unknown = whole_row ? end : unknowns.x0 - grid->x0 - x;
    for (int64_t i = begin; i < hb_min(first_unknown, end); i++)
        r.re[i] = r.im[i] = 0;
    for (int64_t i = hb_max(unknowns.x1 - grid->x0 - x, begin); i < end; i++)
        r.re[i] = r.im[i] = 0;
}

// Every stage that writes a row of the pass's own grid ends with this.
INLINE void clear_fixed_output(const line *l) {
    if (l->pass->grid->fixed)
        clear_fixed(l->out, l->pass->grid, l->x, l->z, l->begin, l->end);
}

// What a stage does with a stencil: A u, b - A u, Jacobi from zero, or Jacobi.
typedef enum { PRODUCT, RESIDUAL, FIRST_SWEEP, SWEEP } stencil_form;

// A vector of nodes and their neighbours: at[1 + dz][1 + dx] is the one at (dx, dz).
typedef struct {
    cvec at[3][3];
} patch;

// The operator's rows for a patch: the diagonal, and minus the sum of the other entries times u.
typedef struct {
    cvec diagonal, around;
} split_rows;

// weight r / diagonal
INLINE cvec weighted_quotient(vec weight, cvec r, cvec diagonal, bool is_real) {
    if (is_real)
        return cscale(weight / diagonal.re, r);
    const vec scale = weight / (diagonal.re * diagonal.re + diagonal.im * diagonal.im);
    return cscale(scale, (cvec){diagonal.re * r.re + diagonal.im * r.im,
                                diagonal.re * r.im - diagonal.im * r.re});
}

// The stages that a stencil brings.
typedef struct {
    stage_function *product, *residual, *sweep;
    stage_function *first_sweep; // from zero
} stencil_stages;

#endif
