// The cache blocking behind the 2D grid kernels.
//
// A pass is a chain of stages, each of which turns a few rows of its input into one row of output.
// A thread moves down a tile row by row, and each stage trails the one before it by its radius.
// The rows between two stages live in a small ring buffer that stays in cache, so a fused pass
// moves only its inputs and its output through memory. Tiles recompute the few rows and columns
// that they share, and never synchronise.
#ifndef HB_KERNELS_TUNED_PASS_H
#define HB_KERNELS_TUNED_PASS_H

#include "kernels/tuned/rows.h"

#include <assert.h>

enum {
    MAX_STAGES = 3,
    MAX_RADIUS = 3,              // of one stage
    RING_ROWS = 3 * MAX_STAGES,  // of all rings together
    SCRATCH_ROWS = RING_ROWS + 2 // with two spare ones
};

static_assert((int)MAX_RADIUS <= (int)HB_HALO, "a stage would read past the halo");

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

typedef struct pass pass;

// One row's work for one stage. Columns count from the tile's first.
typedef struct {
    const pass *pass;
    int64_t x, z;        // local position of column 0
    int64_t begin, end;  // columns to compute; `begin` is a multiple of LANES
    int64_t first, last; // columns of the grid's two sides
    int64_t inset;       // rows to the nearer of top and bottom
    const row *in;       // in[-radius] to in[radius]; those outside the grid hold junk
    row out;
    const row *spare; // two
} line;

typedef void stage_function(const line *l);

typedef struct {
    stage_function *run;
    int radius; // rows above and below its own that it reads
    stage_source source;
    stage_target target;
} stage;

struct pass {
    const hb_layout *grid; // the grid whose rows the stages take
    const hb_field *in, *out, *b, *coarse;
    hb_operator op;
    hb_transfer transfer;
    const hb_coarse_operator *e;
    double scale;  // of a converted residual
    double weight; // of a smoothing step
    int64_t tile_width;
    int count, radius, ring_rows; // of all stages together
    stage stages[MAX_STAGES];
};

typedef struct {
    row rows[2 * MAX_RADIUS + 1];
} window;

// Drops the window's top row and appends `bottom`.
INLINE row slide(window *w, int radius, row bottom) {
    const int last = 2 * radius;
    for (int j = 0; j < 2 * MAX_RADIUS; j++)
        w->rows[j] = w->rows[j + 1];
    w->rows[last] = bottom;
    return bottom;
}

// The columns of a stage: the tile's for an output, and a margin more for a ring.
static line first_line(const pass *p, hb_box tile, const stage *s) {
    const int64_t margin = s->target == TO_RING ? MARGIN : 0;
    const int64_t first = -(p->grid->origin.x + tile.begin.x);
    const int64_t last = first + p->grid->global.x - 1;
    return (line){.pass = p,
                  .x = tile.begin.x,
                  .begin = first == 0 ? 0 : -margin,
                  .end = hb_min(tile.end.x - tile.begin.x + margin, last + 1),
                  .first = first,
                  .last = last};
}

static void run_tile(const pass *p, hb_box tile, real *scratch) {
    const int64_t width = tile.end.x - tile.begin.x;
    row spare[2];
    for (int i = 0; i < 2; i++)
        spare[i] = take_row(&scratch, width);
    window windows[MAX_STAGES] = {0};
    line lines[MAX_STAGES];
    for (int i = 0; i < p->count; i++) {
        const stage *const s = &p->stages[i];
        for (int j = 0; s->source == FROM_RING && j <= 2 * s->radius; j++)
            windows[i].rows[j] = take_row(&scratch, width);
        lines[i] = first_line(p, tile, s);
        lines[i].in = &windows[i].rows[s->radius];
        lines[i].spare = spare;
    }
    for (int64_t newest = tile.begin.z - p->radius; newest < tile.end.z + p->radius; newest++) {
        int lag = 0;
        for (int i = 0; i < p->count; i++) {
            const stage *const s = &p->stages[i];
            line *const l = &lines[i];
            if (s->source == FROM_INPUT)
                slide(&windows[i], s->radius, field_row(p->in, tile.begin.x, newest));
            lag += s->radius;
            l->z = newest - lag;
            if (l->z < tile.begin.z - (p->radius - lag))
                break;
            if (s->target == TO_RING)
                l->out = slide(&windows[i + 1], s[1].radius, windows[i + 1].rows[0]);
            else if (s->target == TO_OUTPUT)
                l->out = field_row(p->out, tile.begin.x, l->z);
            l->inset = hb_inset_along(p->grid, HB_Z, l->z);
            if (l->inset >= 0)
                s->run(l);
        }
    }
}

// The width that divides the nodes evenly into the fewest tiles.
static int64_t even_tile_width(hb_box nodes, int64_t widest) {
    const int64_t nx = nodes.end.x - nodes.begin.x;
    const int64_t tiles = (nx + widest - 1) / widest;
    return hb_round_up((nx + tiles - 1) / tiles, HB_TILE_MULTIPLE);
}

static void run_tiles(const void *job, hb_box nodes, void *scratch) {
    const pass *const p = job;
    if (hb_box_nodes(nodes) == 0)
        return;
    const int64_t width = even_tile_width(nodes, p->tile_width);
    for (int64_t x = nodes.begin.x; x < nodes.end.x; x += width)
        run_tile(p, hb_box_slice(nodes, HB_X, x, hb_min(x + width, nodes.end.x)), scratch);
}

static void add_stage(pass *p, stage s) {
    assert(p->count < MAX_STAGES && s.radius <= MAX_RADIUS);
    assert(p->count == 0 ? s.source != FROM_RING
                         : s.source == FROM_RING && p->stages[p->count - 1].target == TO_RING);
    p->radius += s.radius;
    p->ring_rows += s.source == FROM_RING ? 2 * s.radius + 1 : 0;
    p->stages[p->count++] = s;
}

// Adds the stage that writes the output, and runs them all.
static void run_pass(const hb_team *team, pass *p, stage last) {
    add_stage(p, last);
    assert(last.target != TO_RING);
    assert(p->radius <= HB_HALO && p->ring_rows <= RING_ROWS);
    p->tile_width = team->tile_width;
    hb_team_run(team, p->grid, run_tiles, p);
}

static inline column_span columns_of(const line *l) {
    return (column_span){l->begin, l->end, l->first, l->last};
}

// The vectors of a line whose nodes all have at least that inset are those from *begin up to *end.
INLINE void inner_vectors(const line *l, int inset, int64_t *begin, int64_t *end) {
    inner_columns(columns_of(l), inset, l->inset >= inset, begin, end);
}

// Every stage that writes a row of the pass's own grid ends with this.
INLINE void clear_fixed_output(const line *l) {
    if (l->pass->grid->fixed)
        clear_fixed(l->out, l->pass->grid, hb_xz(l->x, l->z), l->begin, l->end);
}

#endif
