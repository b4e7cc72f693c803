// The two halves of a V-cycle on one level. A thread walks along one band of its tile after
// another, and takes each column through all steps of the half.
//
// With D the diagonal and N = D - A, a Jacobi sweep of weight w turns a residual r into
// (1 - w) r + w N (r / D). So the first sweeps need no iterate, and only the very first needs b.
#ifndef HB_KERNELS_TUNED_CYCLE_H
#define HB_KERNELS_TUNED_CYCLE_H

#include "kernels/tuned/band.h"

typedef enum { DESCEND, ASCEND } cycle_half;

static_assert(HB_FUSED_SWEEPS == 2, "the halves spell out their sweeps");
static_assert((int)MAX_LEAD <= (int)HB_HALO, "the first step would read past the halo");
static_assert(2 * MAX_LEAD + 1 <= HB_OUTER_ROWS && BAND - 1 + HB_HALO <= HB_OUTER_ROWS,
              "a band would read outside a field");
static_assert(sizeof(cvec) + MAX_LEAD * sizeof(from_north) <= SCRATCH_ROWS * sizeof(cvec),
              "the scratch would overflow");

typedef struct band band;

// Works on the columns from x on that begin before `end`. Returns the next.
typedef int64_t band_walk(band *b, int64_t x, int64_t end);

typedef struct {
    band_operands operands;
    const hb_layout *grid;
    cycle_half half;
    int sweeps, extend;
    real weight[HB_FUSED_SWEEPS];
    int64_t tile_width;
    band_walk *inside, *edge;
    hb_box plain; // the nodes that `inside` can take
} cycle;

struct band {
    const cycle *cycle;
    int64_t x, z;      // of the first column's output
    from_north *north; // for each column and each lead
    from_west west[MAX_LEAD];
    row out[BAND]; // for each row; on the way down, the coarse one of every other
};

INLINE int first_lead(cycle_half half, int sweeps) {
    return half == DESCEND ? sweeps + 1 : 2 * sweeps - 1;
}

// `last` is the site of the output.
INLINE site with_lead(site last, int lead) {
    return (site){last.x + lead, last.z + lead, last.north + lead, last.west + lead};
}

INLINE void descend_column(const band_operands *o, site s, const real w[2], int sweeps,
                           terrain ground, const row out[BAND]) {
    band_column u;
    if (sweeps == 2) { // b / D, the first residual over D, and the second residual
        first_step(o, with_lead(s, 3), 1, ground, &u);
        stencil_step(o, with_lead(s, 2), RELAXED, (step_factors){1 - w[0], w[0]}, ground, &u);
        stencil_step(o, with_lead(s, 1), UNDIVIDED, (step_factors){1 - w[1], w[1]}, ground, &u);
    } else {
        first_step(o, with_lead(s, 2), w[0], ground, &u);
        stencil_step(o, with_lead(s, 1), UNDIVIDED_B, (step_factors){1 - w[0]}, ground, &u);
    }
    s.z++; // the restriction trails by a node, but by no row
    restrict_step(o, s, ground, &u, out);
}

// Smoothing again costs less than storing what the first half found.
INLINE void ascend_column(const band_operands *o, site s, const real w[2], int sweeps,
                          terrain ground, const row out[BAND]) {
    band_column u;
    if (sweeps == 2) { // w[0] b / D + w[1] (the first residual) / D
        const step_factors both = {w[0] + w[1] * (1 - w[0]), w[1] * w[0]};
        first_step(o, with_lead(s, 3), 1, ground, &u);
        stencil_step(o, with_lead(s, 2), RELAXED, both, ground, &u);
    } else {
        first_step(o, with_lead(s, 1), w[0], ground, &u);
    }
    correct_step(o, with_lead(s, sweeps), ground, &u);
    if (sweeps == 2)
        stencil_step(o, with_lead(s, 1), SWEPT, (step_factors){1 - w[1], w[1]}, ground, &u);
    stencil_step(o, s, SWEPT, (step_factors){1 - w[0], w[0]}, ground, &u);
    UNROLLED for (int j = 0; j < BAND; j++) cstore(out[j], s.x, u.at[j]);
}

// A band reads too many rows at once for the processor to see its way ahead.
INLINE void fetch_rows(const real *plane, int64_t stride, int64_t x, int64_t z, int rows) {
    enum { AHEAD = 3 * HB_CACHE_LINE / REAL_BYTES };
    UNROLLED for (int j = 0; j < rows; j++)
        __builtin_prefetch(plane + (z + j) * stride + x + AHEAD);
}

// Of the rows that no earlier band has brought into the cache.
INLINE void fetch_ahead(const band_operands *o, site s, cycle_half half, int sweeps,
                        terrain ground) {
    const int64_t z = s.z + first_lead(half, sweeps);
    fetch_rows(o->b.re, o->stride, s.x, z, BAND);
    fetch_rows(o->b.im, o->stride, s.x, z, BAND);
    fetch_rows(is_compact(ground) ? o->compact.mass.re : o->kh, o->stride, s.x, z, BAND);
    if (is_compact(ground))
        fetch_rows(o->compact.cross, o->stride, s.x, z + 1, BAND);
    if (ground == COMPACT_COMPLEX)
        fetch_rows(o->compact.mass.im, o->stride, s.x, z, BAND);
    const int64_t coarse_z = floor_half(half == DESCEND ? s.z + 1 : s.z + sweeps + 2);
    fetch_rows(o->coarse.re, o->coarse_stride, floor_half(s.x), coarse_z, BAND / 2);
    fetch_rows(o->coarse.im, o->coarse_stride, floor_half(s.x), coarse_z, BAND / 2);
    if (half == ASCEND) {
        fetch_rows(o->x.re, o->stride, s.x, s.z, BAND);
        fetch_rows(o->x.im, o->stride, s.x, s.z, BAND);
    }
}

// Hides a variable's value from the optimiser. Otherwise it would work out some fifty addresses
// before a walk, and then have to keep them in memory.
#define HIDE(variable) __asm__("" : "+r"(variable))

INLINE int64_t walk(band *b, int64_t x, int64_t end, cycle_half half, int sweeps, terrain ground) {
    const real w[] = {b->cycle->weight[0], b->cycle->weight[1]};
    const band_operands *operands = &b->cycle->operands;
    site s = {x, b->z, b->north + (x - b->x) / LANES * MAX_LEAD, b->west};
    for (; s.x < end; s.x += LANES, s.north += MAX_LEAD) {
        HIDE(operands);
        HIDE(b);
        HIDE(s.z);
        HIDE(s.west);
        const band_operands o = *operands;
        if (HB_VECTOR_BYTES == HB_CACHE_LINE ||
            s.x / LANES % (HB_CACHE_LINE / HB_VECTOR_BYTES) == 0)
            fetch_ahead(&o, s, half, sweeps, ground);
        if (half == DESCEND)
            descend_column(&o, s, w, sweeps, ground, b->out);
        else
            ascend_column(&o, s, w, sweeps, ground, b->out);
    }
    return s.x;
}

// Each walk has its steps spelled out for both halves.
#define DEFINE_WALK(name, sweeps, ground)                                                          \
    static int64_t name(band *b, int64_t x, int64_t end) {                                         \
        return b->cycle->half == DESCEND ? walk(b, x, end, DESCEND, sweeps, ground)                \
                                         : walk(b, x, end, ASCEND, sweeps, ground);                \
    }

DEFINE_WALK(walk_five_point_real, 2, FIVE_POINT_REAL)
DEFINE_WALK(walk_five_point_complex, 2, FIVE_POINT_COMPLEX)
DEFINE_WALK(walk_five_point_once, 1, FIVE_POINT_COMPLEX)
DEFINE_WALK(walk_five_point_edge, 2, FIVE_POINT_EDGE)
DEFINE_WALK(walk_five_point_edge_once, 1, FIVE_POINT_EDGE)
DEFINE_WALK(walk_compact_real, 2, COMPACT_REAL)
DEFINE_WALK(walk_compact_complex, 2, COMPACT_COMPLEX)
DEFINE_WALK(walk_compact_edge, 2, COMPACT_EDGE)

// Rows that are not `wanted` go to the bin, which begins at the band's first column.
static void aim_band(band *b, hb_rows wanted, row bin) {
    const band_operands *const o = &b->cycle->operands;
    const bool down = b->cycle->half == DESCEND;
    for (int j = 0; j < BAND; j++) {
        const int64_t z = b->z + j + down;
        const int64_t at = down ? floor_half(z) * o->coarse_stride : z * o->stride;
        const row plane = down ? o->coarse : o->x;
        const int64_t first = down ? floor_half(b->x) : b->x;
        b->out[j] = hb_rows_hold(wanted, z) ? (row){plane.re + at, plane.im + at}
                                            : (row){bin.re - first, bin.im - first};
    }
}

static int64_t walk_band(band *b, int64_t x, int64_t end) {
    const cycle *const c = b->cycle;
    const int64_t lead = first_lead(c->half, c->sweeps);
    const int64_t inner_end = hb_min(c->plain.x1 - lead - LANES + 1, end);
    if (b->z >= c->plain.z0 && b->z + lead + BAND <= c->plain.z1) {
        if (x < c->plain.x0)
            x = c->edge(b, x, hb_min(c->plain.x0, end));
        if (x < inner_end)
            x = c->inside(b, x, inner_end);
    }
    return x < end ? c->edge(b, x, end) : x;
}

// Each step needs two columns and two rows before its own, so a walk starts that far before its
// tile. It starts on a whole vector, which on the way down begins on a coarse node.
static int64_t first_column(const cycle *c, hb_box tile) {
    const int64_t offset = c->half == DESCEND ? c->operands.odd_x : 0;
    const int64_t in_halo = -hb_min(tile.x0, 0);
    const int64_t before = INT64_C(2) * first_lead(c->half, c->sweeps) + offset + in_halo;
    return hb_max(tile.x0, 0) - hb_round_up(before, LANES) + offset;
}

// The transfer's column begins on a coarse row.
static int64_t first_row(const cycle *c, hb_box tile) {
    const int64_t z = tile.z0 - INT64_C(2) * first_lead(c->half, c->sweeps);
    const int64_t transfer_z = z + (c->half == DESCEND ? 1 : c->sweeps);
    return z - ((transfer_z - c->operands.odd_z) & 1);
}

// What comes out before the tile is junk. To the west of the block it falls into the rows' padding,
// and elsewhere it goes to the bin.
static void walk_tile(const cycle *c, hb_box tile, real *scratch) {
    const row bin = take_row(&scratch, tile.x1 - tile.x0);
    band b = {c, first_column(c, tile), first_row(c, tile), (from_north *)scratch};
    for (; b.z < tile.z1; b.z += BAND) {
        int64_t x = b.x;
        if (tile.x0 > 0) {
            aim_band(&b, (hb_rows){0, 0}, bin);
            x = walk_band(&b, x, tile.x0);
        }
        aim_band(&b, (hb_rows){tile.z0, tile.z1}, bin);
        walk_band(&b, x, tile.x1);
    }
}

static void walk_tiles(const void *job, hb_box nodes, void *scratch) {
    const cycle *const c = job;
    if (hb_box_nodes(nodes) == 0)
        return;
    const hb_box reach = hb_widened(c->grid, c->extend);
    const int64_t width = even_tile_width(nodes, c->tile_width);
    for (int64_t x = nodes.x0; x < nodes.x1; x += width) {
        const int64_t end = hb_min(x + width, nodes.x1);
        const hb_box tile = {x == 0 ? reach.x0 : x, end == c->grid->nx ? reach.x1 : end,
                             nodes.z0 == 0 ? reach.z0 : nodes.z0,
                             nodes.z1 == c->grid->nz ? reach.z1 : nodes.z1};
        walk_tile(c, tile, scratch);
    }
}

static hb_box in_local_indices(const hb_layout *grid, hb_box global) {
    return (hb_box){global.x0 - grid->x0, global.x1 - grid->x0, global.z0 - grid->z0,
                    global.z1 - grid->z0};
}

static void use_five_point(cycle *c, const hb_operator *a) {
    const hb_box all = c->operands.grid;
    c->operands.kh = a->kh->re;
    c->operands.shift_re = (real)creal(a->shift);
    c->operands.shift_im = (real)cimag(a->shift);
    c->plain = (hb_box){all.x0 + 1, all.x1 - 1, all.z0 + 1, all.z1 - 1};
    if (c->sweeps == 1) {
        c->inside = walk_five_point_once;
        c->edge = walk_five_point_edge_once;
    } else {
        c->inside = a->shift == 1 ? walk_five_point_real : walk_five_point_complex;
        c->edge = walk_five_point_edge;
    }
}

static void use_compact(cycle *c, const hb_operator *a) {
    const hb_profile *const x = a->profiles[HB_X];
    const hb_profile *const z = a->profiles[HB_Z];
    assert(c->sweeps == 2);
    c->operands.compact = compact_terms_of(a);
    c->plain = (hb_box){x->plain_begin, x->plain_end, z->plain_begin, z->plain_end};
    c->edge = walk_compact_edge;
    c->inside = a->mass->im ? walk_compact_complex : walk_compact_real;
}

// `x` is NULL on the way down.
static void run_half(const hb_team *team, const hb_level *level, const hb_field *b,
                     const hb_field *coarse, const hb_field *x) {
    const hb_layout *const grid = b->layout;
    cycle c = {{.b = field_row(b, 0, 0),
                .x = x ? field_row(x, 0, 0) : (row){NULL, NULL},
                .coarse = field_row(coarse, 0, 0),
                .stride = grid->stride,
                .coarse_stride = coarse->layout->stride,
                .odd_x = grid->x0 % 2,
                .odd_z = grid->z0 % 2,
                .grid = in_local_indices(grid, (hb_box){0, grid->global_nx, 0, grid->global_nz}),
                .unknowns = in_local_indices(grid, hb_unknowns(grid)),
                .mirror = level->mirror},
               .grid = grid,
               .half = x ? ASCEND : DESCEND,
               .sweeps = level->sweeps,
               .extend = x ? level->extend : 0,
               .weight = {(real)level->weight[0], (real)level->weight[1]},
               .tile_width = team->tile_width};
    (level->op.stencil == HB_COMPACT ? use_compact : use_five_point)(&c, &level->op);
    hb_team_run(team, grid, walk_tiles, &c);
}

static void descend(const hb_team *team, const hb_level *level, const hb_field *b,
                    const hb_field *coarse) {
    run_half(team, level, b, coarse, NULL);
}

static void ascend(const hb_team *team, const hb_level *level, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    run_half(team, level, b, coarse, x);
}

#endif
