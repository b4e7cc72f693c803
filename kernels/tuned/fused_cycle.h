// The two halves of a V-cycle on one level, each fused into one pass through memory by the skewed
// wavefront of wavefront.h. The including file has defined what stencil.h lists.
//
//     descend   s = b smoothed from zero;   coarse = Z' (b - A s)
//     ascend    s = the same again;         x = (s + Z coarse) smoothed
//
// Computing s twice costs less than storing it. With A = D - N, a smoothing step of weight w adds
// w r / D to the iterate, and turns its residual r into (1 - w) r + w N (r / D). So descend needs
// no iterate at all.
//
// A thread takes its tile in *bands* of BAND rows, from the top down. It walks along a band from
// west to east, and takes each column through all stages of the half:
//
//     . . . . . . . . . . . . . . . . . . .    . done, in an earlier band or column
//     . . . . . . 0 0 0 0                      0 this column's output
//     . . . . . . 0 1 1 1 1                    1 its stage of lead 1
//     . . . . . . 0 1 2 2 2 2     -->          2 its stage of lead 2, and so on: the earlier a
//     . . . . . . 0 1 2 2 2 2                    stage, the further ahead it works
//                   1 2 2 2 2
//                     2 2 2 2
//
// The first columns of a band and the first bands of a tile have no neighbours to go on. So a walk
// starts outside the tile, and throws away what it gets there. Tiles thus never wait for each
// other.
#ifndef HB_KERNELS_TUNED_FUSED_CYCLE_H
#define HB_KERNELS_TUNED_FUSED_CYCLE_H

#include "kernels/tuned/wavefront.h"

static_assert(HB_FUSED_STEPS == 2, "the halves spell out their smoothing steps");
static_assert((int)MAX_LEAD <= (int)HB_HALO, "the first stage would read past the halo");
static_assert(2 * MAX_LEAD + 1 <= HB_OUTER_ROWS && BAND - 1 + HB_HALO <= HB_OUTER_ROWS,
              "a band would read outside a field");
static_assert(sizeof(cvec) + MAX_LEAD * sizeof(from_north) <= SCRATCH_ROWS * sizeof(cvec),
              "the scratch lacks room for the discarded row and the rows from the north");

typedef struct band band;

// Works on the columns from x on that begin before `end`. Returns the next.
typedef int64_t band_walk(band *current, int64_t x, int64_t end);

// One call of descend or ascend.
typedef struct {
    operands operands;
    const hb_layout *grid;
    cycle_half half;
    int steps, extend;
    real weight[HB_FUSED_STEPS];
    int64_t tile_width;
    hb_box interior;
    band_walk *in_interior, *at_boundary;
} half_job;

struct band {
    const half_job *job;
    int64_t x, z;      // where the first column's chain ends
    from_north *north; // for each column and each lead
    from_west west[MAX_LEAD];
    row out[BAND]; // for each row; in descend, the coarse one of every other
};

INLINE int first_lead(cycle_half half, int steps) {
    return half == DESCEND ? steps + 1 : 2 * steps - 1;
}

// `last` is where the chain ends.
INLINE anchor with_lead(anchor last, int lead) {
    return (anchor){last.x + lead, last.z + lead, last.north + lead, last.west + lead};
}

// r0 = b, r1 and r2 are the residuals after so many smoothing steps.
INLINE void descend_column(const operands *o, anchor s, const real w[2], int steps, region in,
                           const row out[BAND]) {
    column u;
    if (steps == 2) { // r0 / D, then r1 / D, then r2
        first_stage(o, with_lead(s, 3), 1, in, &u);
        skewed_stage(o, with_lead(s, 2), HOMOGENEOUS, (stage_factors){1 - w[0], w[0]}, in, &u);
        skewed_stage(o, with_lead(s, 1), NEXT_RESIDUAL, (stage_factors){1 - w[1], w[1]}, in, &u);
    } else { // w r0 / D, then r1
        first_stage(o, with_lead(s, 2), w[0], in, &u);
        skewed_stage(o, with_lead(s, 1), FIRST_RESIDUAL, (stage_factors){1 - w[0]}, in, &u);
    }
    s.z++; // the restriction keeps to its input's rows, so descend's output lies a row lower
    restriction_stage(o, s, in, &u, out);
}

INLINE void ascend_column(const operands *o, anchor s, const real w[2], int steps, region in,
                          const row out[BAND]) {
    column u;
    if (steps == 2) {
        // With u = r0 / D, the iterate is w[0] u + w[1] r1 / D, and r1 / D is
        // (1 - w[0]) u + w[0] N u / D. So one stage gives it.
        const stage_factors both = {w[0] + w[1] * (1 - w[0]), w[1] * w[0]};
        first_stage(o, with_lead(s, 3), 1, in, &u);
        skewed_stage(o, with_lead(s, 2), HOMOGENEOUS, both, in, &u);
    } else { // the iterate w r0 / D
        first_stage(o, with_lead(s, 1), w[0], in, &u);
    }
    correction_stage(o, with_lead(s, steps), in, &u);
    if (steps == 2)
        skewed_stage(o, with_lead(s, 1), SMOOTHED, (stage_factors){1 - w[1], w[1]}, in, &u);
    skewed_stage(o, s, SMOOTHED, (stage_factors){1 - w[0], w[0]}, in, &u);
    UNROLLED for (int j = 0; j < BAND; j++) cstore(out[j], s.x, u.at[j]);
}

INLINE void prefetch_both(row from, int64_t offset) {
    __builtin_prefetch(from.re + offset);
    __builtin_prefetch(from.im + offset);
}

// A band uses too many rows at once for the hardware's prefetcher to follow. These are the ones
// that no earlier band has brought into the cache.
INLINE void prefetch_column(const operands *o, anchor s, cycle_half half, int steps, region in) {
    enum { AHEAD = 3 * HB_CACHE_LINE / REAL_BYTES };
    const int64_t z = s.z + first_lead(half, steps);
    UNROLLED for (int j = 0; j < BAND; j++) {
        prefetch_both(o->b, (z + j) * o->stride + s.x + AHEAD);
        prefetch_coefficients(&o->a, (z + j) * o->stride + s.x + AHEAD, in);
        if (half == ASCEND)
            prefetch_both(o->x, (s.z + j) * o->stride + s.x + AHEAD);
    }
    const int64_t coarse_z = floor_half(half == DESCEND ? s.z + 1 : s.z + steps + 2);
    UNROLLED for (int j = 0; j < BAND / 2; j++)
        prefetch_both(o->coarse, (coarse_z + j) * o->coarse_stride + floor_half(s.x) + AHEAD);
}

// Hides a variable's value from the optimiser. Otherwise it would work out some fifty addresses
// before a walk, and then have to keep them in memory.
#define HIDE(variable) __asm__("" : "+r"(variable))

INLINE int64_t walk(band *current, int64_t x, int64_t end, cycle_half half, int steps, region in) {
    const real w[] = {current->job->weight[0], current->job->weight[1]};
    const operands *given = &current->job->operands;
    anchor s = {x, current->z, current->north + (x - current->x) / LANES * MAX_LEAD, current->west};
    for (; s.x < end; s.x += LANES, s.north += MAX_LEAD) {
        HIDE(given);
        HIDE(current);
        HIDE(s.z);
        HIDE(s.west);
        const operands o = *given;
        if (HB_VECTOR_BYTES == HB_CACHE_LINE ||
            s.x / LANES % (HB_CACHE_LINE / HB_VECTOR_BYTES) == 0)
            prefetch_column(&o, s, half, steps, in);
        if (half == DESCEND)
            descend_column(&o, s, w, steps, in, current->out);
        else
            ascend_column(&o, s, w, steps, in, current->out);
    }
    return s.x;
}

// A walk is compiled for each region and number of steps, so that no test is left in its loop.
#define DEFINE_WALK(name, steps, in)                                                               \
    static int64_t name(band *current, int64_t x, int64_t end) {                                   \
        return current->job->half == DESCEND ? walk(current, x, end, DESCEND, steps, in)           \
                                             : walk(current, x, end, ASCEND, steps, in);           \
    }

DEFINE_WALK(walk_real_interior, 2, REAL_INTERIOR)
DEFINE_WALK(walk_complex_interior, 2, COMPLEX_INTERIOR)
DEFINE_WALK(walk_boundary, 2, BOUNDARY)
DEFINE_WALK(walk_interior_once, 1, COMPLEX_INTERIOR)
DEFINE_WALK(walk_boundary_once, 1, BOUNDARY)

// Sends the output's rows from `top` up to `bottom` to their field, and the others to `discard`: a
// row of scratch memory, which begins at the band's first column.
static void direct_output(band *current, int64_t top, int64_t bottom, row discard) {
    const operands *const o = &current->job->operands;
    const bool down = current->job->half == DESCEND;
    for (int j = 0; j < BAND; j++) {
        const int64_t z = current->z + j + down;
        const int64_t at = down ? floor_half(z) * o->coarse_stride : z * o->stride;
        const row field = down ? o->coarse : o->x;
        const int64_t first = down ? floor_half(current->x) : current->x;
        current->out[j] = z >= top && z < bottom ? (row){field.re + at, field.im + at}
                                                 : (row){discard.re - first, discard.im - first};
    }
}

// A column counts as interior only if all of its stages do.
static int64_t walk_band(band *current, int64_t x, int64_t end) {
    const half_job *const job = current->job;
    const hb_box *const interior = &job->interior;
    const int64_t lead = first_lead(job->half, job->steps);
    const int64_t interior_end = hb_min(interior->end.x - lead - LANES + 1, end);
    if (current->z >= interior->begin.z && current->z + lead + BAND <= interior->end.z) {
        if (x < interior->begin.x)
            x = job->at_boundary(current, x, hb_min(interior->begin.x, end));
        if (x < interior_end)
            x = job->in_interior(current, x, interior_end);
    }
    return x < end ? job->at_boundary(current, x, end) : x;
}

// Each skewed stage needs two nodes and two rows before its input, so a walk starts that far before
// its tile, and further if the tile extends into the halo. Its columns are whole vectors from the
// block's first node, except that in descend they are moved to begin on a coarse node.
static int64_t first_column(const half_job *job, hb_box tile) {
    const int64_t offset = job->half == DESCEND ? job->operands.odd_x : 0;
    const int64_t in_halo = -hb_min(tile.begin.x, 0);
    const int64_t before = INT64_C(2) * first_lead(job->half, job->steps) + offset + in_halo;
    return hb_max(tile.begin.x, 0) - hb_round_up(before, LANES) + offset;
}

// One row earlier if need be, so that the restriction's or the correction's columns begin on a
// coarse row.
static int64_t first_row(const half_job *job, hb_box tile) {
    const int64_t z = tile.begin.z - INT64_C(2) * first_lead(job->half, job->steps);
    const int64_t transfer_z = z + (job->half == DESCEND ? 1 : job->steps);
    return z - ((transfer_z - job->operands.odd_z) & 1);
}

// What comes out before the tile is junk. To the west of the block it falls into the rows' padding,
// and elsewhere it is discarded.
static void walk_tile(const half_job *job, hb_box tile, real *scratch) {
    const row discard = take_row(&scratch, tile.end.x - tile.begin.x);
    band current = {job, first_column(job, tile), first_row(job, tile), (from_north *)scratch};
    for (; current.z < tile.end.z; current.z += BAND) {
        int64_t x = current.x;
        if (tile.begin.x > 0) {
            direct_output(&current, 0, 0, discard);
            x = walk_band(&current, x, tile.begin.x);
        }
        direct_output(&current, tile.begin.z, tile.end.z, discard);
        walk_band(&current, x, tile.end.x);
    }
}

// A tile on the edge of the block takes the halo beside it too, if the result is to have one.
static hb_box extended_tile(const half_job *job, hb_box tile) {
    const hb_box widest = hb_with_margin(job->grid, job->extend);
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        if (tile.begin.at[axis] == 0)
            tile.begin.at[axis] = widest.begin.at[axis];
        if (tile.end.at[axis] == job->grid->size.at[axis])
            tile.end.at[axis] = widest.end.at[axis];
    }
    return tile;
}

static void walk_tiles(const void *data, hb_box nodes, void *scratch) {
    const half_job *const job = data;
    if (hb_box_nodes(nodes) == 0)
        return;
    const int64_t width = even_tile_width(nodes, job->tile_width);
    for (int64_t x = nodes.begin.x; x < nodes.end.x; x += width) {
        const hb_box tile = hb_box_slice(nodes, HB_X, x, hb_min(x + width, nodes.end.x));
        walk_tile(job, extended_tile(job, tile), scratch);
    }
}

// `x` is NULL for descend.
static void run_half(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                     const hb_field *coarse, const hb_field *x) {
    const hb_layout *const grid = b->layout;
    const hb_smoother *const smoother = &cycle->smoother;
    half_job job = {{.b = field_row(b, 0, 0),
                     .x = x ? field_row(x, 0, 0) : (row){NULL, NULL},
                     .coarse = field_row(coarse, 0, 0),
                     .stride = grid->stride.z,
                     .coarse_stride = coarse->layout->stride.z,
                     .odd_x = grid->origin.x % 2,
                     .odd_z = grid->origin.z % 2,
                     .grid = hb_whole_grid(grid),
                     .unknowns = hb_unknowns(grid),
                     .mirror = cycle->mirror,
                     .a = coefficients_of(&cycle->op)},
                    .grid = grid,
                    .half = x ? ASCEND : DESCEND,
                    .steps = smoother->steps,
                    .extend = x ? cycle->extend : 0,
                    .weight = {(real)smoother->weight[0], (real)smoother->weight[1]},
                    .tile_width = team->tile_width,
                    .interior = interior_of(&cycle->op)};
    assert(job.steps >= FEWEST_STEPS && job.steps <= HB_FUSED_STEPS);
    if (FEWEST_STEPS == 1 && job.steps == 1) {
        job.in_interior = walk_interior_once;
        job.at_boundary = walk_boundary_once;
    } else {
        const bool is_real = interior_region(&cycle->op) == REAL_INTERIOR;
        job.in_interior = is_real ? walk_real_interior : walk_complex_interior;
        job.at_boundary = walk_boundary;
    }
    hb_team_run(team, grid, walk_tiles, &job);
}

static void descend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                    const hb_field *coarse) {
    run_half(team, cycle, b, coarse, NULL);
}

static void ascend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    run_half(team, cycle, b, coarse, x);
}

#endif
