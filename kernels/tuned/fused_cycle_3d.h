// The two halves of a V-cycle on the 7-point stencil, each fused into one pass through memory.
// Their stages are those of the 2D halves in kernels/tuned/fused_cycle.h.
//
// This is temporal blocking by a wavefront along z (Nguyen, Satish, Chhugani, Kim and Dubey, "3.5-D
// blocking optimization for stencil computations", SC 2010). Each stage works one plane above the
// stage before it. So of all the rows that it reads, only the one straight below is new, and that
// stage has just given it:
//
//     z - 2         a          c  rows of the stage before, in the last plane that it completed;
//     z - 1      c  c  c          the result is that of the middle one
//     z             n          n  the row that it has just given
//                -- y -->      a  a row of the plane before, which is read for the last time
//
// The memory of a then takes the next n. So between two stages only two planes must stay in cache.
//
// Each stage has a loop of its own along the row. One loop that took a vector through all stages in
// registers would have fewer loads, but so long a chain of dependent operations that it is slower.
#ifndef HB_KERNELS_TUNED_FUSED_CYCLE_3D_H
#define HB_KERNELS_TUNED_FUSED_CYCLE_3D_H

#include "kernels/tuned/seven_point_rows.h"
#include "kernels/tuned/transfer_3d.h"

// Stage 0 divides b by the diagonal, and each later one has a stencil.
enum { MOST_STAGES = 2 * HB_FUSED_STEPS };

static_assert(HB_FUSED_STEPS == 2, "the halves spell out their smoothing steps");

INLINE int last_stage(cycle_half half, int steps) {
    return half == DESCEND ? steps : 2 * steps - 1;
}

// The nodes around a tile that a stage must give: one for each stencil after it, and one for the
// restriction.
INLINE int margin_of(cycle_half half, int steps, int stage) {
    return last_stage(half, steps) - stage + (half == DESCEND);
}

INLINE stage_form form_of(cycle_half half, int steps, int stage) {
    if (stage == 0)
        return SCALED_B;
    if (stage < steps)
        return HOMOGENEOUS;
    if (half == ASCEND)
        return SMOOTHED;
    return steps == 1 ? FIRST_RESIDUAL : NEXT_RESIDUAL;
}

// Whether the coarse correction is added to a stage's result.
INLINE bool corrects(cycle_half half, int steps, int stage) {
    return half == ASCEND && stage == steps - 1;
}

// One call of descend or ascend. `x` is NULL for descend.
typedef struct {
    const hb_layout *grid;
    hb_fused_cycle cycle;
    const hb_field *b, *coarse, *x;
    stage_factors factors[MOST_STAGES];
} half_job;

static void choose_factors(half_job *job) {
    const real w[] = {(real)job->cycle.smoother.weight[0], (real)job->cycle.smoother.weight[1]};
    stage_factors *const f = job->factors;
    f[1] = f[3] = (stage_factors){1 - w[0], w[0]};
    f[2] = (stage_factors){1 - w[1], w[1]};
    f[0].q = job->cycle.smoother.steps == 1 ? w[0] : 1;
    if (job->x && job->cycle.smoother.steps == 2) // both steps before the correction, in one
        f[1] = (stage_factors){w[0] + w[1] * (1 - w[0]), w[1] * w[0]};
}

// A stage's results for the next. Each row has its imaginary parts at a fixed offset after the real
// ones.
typedef struct {
    real **centre, **above; // the drawing's c and a, by the row's place among the tile's
    real *newest;           // and its n
} row_ring;

// A thread's work on one tile.
typedef struct {
    const half_job *job;
    hb_box tile, rows; // the second has the margin of stage 0
    row_ring rings[MOST_STAGES - 1];
    int64_t to_imaginary;
    planes residual;         // of descend
    prolongator prolongator; // of ascend,
    row correction;          // and its latest row
} tile_job;

static inline row_ring take_row_ring(real **scratch, const tile_job *t) {
    const int64_t count = t->rows.end.y - t->rows.begin.y;
    real **const lists = (real **)*scratch;
    *scratch += hb_round_up(2 * count * (int64_t)sizeof(real *) / REAL_BYTES, HB_ROW_ALIGN);
    real *const first = *scratch + ROW_SLACK;
    for (int64_t i = 0; i < 2 * count; i++)
        lists[i] = first + 2 * i * t->to_imaginary;
    *scratch += 2 * (2 * count + 1) * t->to_imaginary + 2 * ROW_SLACK;
    return (row_ring){lists, lists + count, first + 4 * count * t->to_imaginary};
}

INLINE row ring_row(const tile_job *t, real *re) {
    return (row){re, re + t->to_imaginary};
}

// What a stage needs of its plane.
typedef struct {
    int64_t depth, offset; // the second in a field
    bool has_work, is_top, is_bottom;
    column_span columns;
    int64_t inner_begin, inner_end; // of those, in a row that lies on no side
} stage_plane;

// Stage s works at depth z - s, if the later stages will use its results there.
INLINE stage_plane stage_plane_at(const tile_job *t, int64_t z, int stage, int margin) {
    const hb_layout *const g = t->job->grid;
    const int64_t depth = z - stage;
    const int64_t global = g->origin.z + depth;
    stage_plane p = {depth,
                     depth * g->stride.z,
                     .has_work =
                         depth >= t->tile.begin.z - margin && global >= 0 && global < g->global.z,
                     .is_top = global == 0,
                     .is_bottom = global == g->global.z - 1,
                     .columns = columns_with_margin(g, margin)};
    inner_columns(p.columns, 1, true, &p.inner_begin, &p.inner_end);
    return p;
}

typedef struct {
    seven_point_row stencil;
    stage_factors factors;
    row correction;
    int64_t input_ahead, output_ahead; // offsets from its rows to those that are prefetched
} stage_row;

// The vectors from column i on that begin before `end`. Returns the next column. Stage 0 would do
// little but wait for memory, so stage 1 fetches the rows that it will read.
INLINE int64_t run_stage(const stage_row *s, int64_t i, int64_t end, int stage, cycle_half half,
                         int steps, region in) {
    const seven_point_row *const r = &s->stencil;
    const stage_form form = form_of(half, steps, stage);
    for (; i < end; i += LANES) {
        if (stage == 1) {
            prefetch_row_ahead(r->b, i, s->input_ahead);
            prefetch_ahead(r->kh, i, s->input_ahead);
        }
        if (half == ASCEND && stage == last_stage(half, steps))
            prefetch_row_ahead(r->out, i, s->output_ahead);
        const cvec mass = mass_at(r, i, in);
        stencil_rows a = {{6 - mass.re, -mass.im}};
        cvec u = {{0}, {0}};
        if (form != SCALED_B) {
            u = cload(r->centre, i);
            a.around = around_at(r, i, in);
        }
        const cvec result = stage_result(a, u, r->b, i, form, s->factors, in);
        cstore(r->out, i,
               corrects(half, steps, stage) ? cadd(result, cload(s->correction, i)) : result);
    }
    return i;
}

// Points a stage at the rows of the one before it, around row y.
INLINE void find_neighbours(const tile_job *t, const row_ring *from, const stage_plane *p,
                            int64_t y, seven_point_row *r) {
    const hb_layout *const g = t->job->grid;
    const int64_t place = y - t->rows.begin.y;
    r->centre = ring_row(t, from->centre[place]);
    r->before = ring_row(t, from->centre[place + mirrored_step(g, HB_Y, y, -1)]);
    r->after = ring_row(t, from->centre[place + mirrored_step(g, HB_Y, y, 1)]);
    r->above = ring_row(t, p->is_top ? from->newest : from->above[place]);
    r->below = ring_row(t, p->is_bottom ? from->above[place] : from->newest);
}

INLINE void pass_row(tile_job *t, const stage_plane *p, int64_t y, int stage, cycle_half half,
                     int steps, region interior) {
    const half_job *const job = t->job;
    const hb_layout *const g = job->grid;
    const int last = last_stage(half, steps);
    const int64_t offset = p->offset + y * g->stride.y;
    const int sides = (hb_inset_along(g, HB_Y, y) == 0) + p->is_top + p->is_bottom;
    stage_row s = {seven_point_row_for(&job->cycle.op, p->columns, sides), job->factors[stage],
                   t->correction};
    seven_point_row *const r = &s.stencil;
    r->b = moved((row){job->b->re, job->b->im}, offset);
    r->kh = (const real *)job->cycle.op.kh->re + offset;
    s.input_ahead = offset_ahead(g, t->rows, y) + stage * g->stride.z;
    s.output_ahead = offset_ahead(g, t->tile, y);
    if (stage > 0)
        find_neighbours(t, &t->rings[stage - 1], p, y, r);
    if (stage < last)
        r->out = ring_row(t, t->rings[stage].newest);
    else if (half == DESCEND)
        r->out = row_in(plane_at(&t->residual, p->depth), y);
    else
        r->out = moved((row){job->x->re, job->x->im}, offset);
    if (corrects(half, steps, stage))
        prolong_row(&t->prolongator, y, 1, t->correction);
    const column_span c = p->columns;
    int64_t i =
        run_stage(&s, c.begin, sides ? c.end : p->inner_begin, stage, half, steps, BOUNDARY);
    i = run_stage(&s, i, p->inner_end, stage, half, steps, interior);
    run_stage(&s, i, c.end, stage, half, steps, BOUNDARY);
    if (g->fixed)
        clear_fixed(r->out, g, (hb_index){.y = y, .z = p->depth}, c.begin, c.end);
}

// Once a row has been through all stages, each ring files its newest in the place of the one above.
INLINE void file_newest(row_ring *ring, int64_t place) {
    real *const free_row = ring->above[place];
    ring->above[place] = ring->newest;
    ring->newest = free_row;
}

// Stage 0 is at depth z.
INLINE void pass_plane(tile_job *t, int64_t z, cycle_half half, int steps, region interior) {
    const int last = last_stage(half, steps);
    stage_plane stages[MOST_STAGES];
    for (int s = 0; s <= last; s++)
        stages[s] = stage_plane_at(t, z, s, margin_of(half, steps, s));
    if (half == ASCEND && stages[steps - 1].has_work)
        interpolate_to_depth(&t->prolongator, stages[steps - 1].depth, 1);
    for (int64_t y = t->rows.begin.y; y < t->rows.end.y; y++) {
        const int64_t outside = hb_max(t->tile.begin.y - y, y - (t->tile.end.y - 1));
        UNROLLED for (int s = 0; s <= last; s++) {
            if (stages[s].has_work && outside <= margin_of(half, steps, s))
                pass_row(t, &stages[s], y, s, half, steps, interior);
        }
        for (int s = 0; s < last; s++)
            file_newest(&t->rings[s], y - t->rows.begin.y);
    }
    for (int s = 0; s < last; s++)
        t->rings[s] = (row_ring){t->rings[s].above, t->rings[s].centre, t->rings[s].newest};
}

INLINE void pass_tile(const half_job *job, hb_box tile, real *scratch, cycle_half half, int steps,
                      region interior) {
    const hb_layout *const g = job->grid;
    const hb_transfer linear = {.order = 1, .mirror = job->cycle.mirror};
    const int margin = margin_of(half, steps, 0);
    tile_job t = {job, tile, hb_widened_in(g, tile, margin), .to_imaginary = ring_pitch(g->size.x)};
    for (int s = 0; s < last_stage(half, steps); s++)
        t.rings[s] = take_row_ring(&scratch, &t);
    restrictor r = {0};
    if (half == DESCEND) {
        t.residual = take_ring(&scratch, tile, 3);
        r = restrictor_for(g, tile, linear, job->coarse, &scratch);
    } else {
        t.prolongator = prolongator_for(g, tile, steps, linear, job->coarse, &scratch);
        t.correction = take_row(&scratch, g->size.x);
    }
    for (int64_t z = t.rows.begin.z; z < tile.end.z + margin; z++) {
        pass_plane(&t, z, half, steps, interior);
        if (half == DESCEND)
            restrict_plane(&r, &t.residual, z - margin);
    }
}

// A pass is compiled for each kind of cycle, so that no test of it is left in its loops.
#define DEFINE_PASS(name, half, steps, interior)                                                   \
    static void name(const void *job, hb_box tile, real *scratch) {                                \
        pass_tile(job, tile, scratch, half, steps, interior);                                      \
    }

DEFINE_PASS(descend_once, DESCEND, 1, COMPLEX_INTERIOR)
DEFINE_PASS(descend_real, DESCEND, 2, REAL_INTERIOR)
DEFINE_PASS(descend_complex, DESCEND, 2, COMPLEX_INTERIOR)
DEFINE_PASS(ascend_once, ASCEND, 1, COMPLEX_INTERIOR)
DEFINE_PASS(ascend_real, ASCEND, 2, REAL_INTERIOR)
DEFINE_PASS(ascend_complex, ASCEND, 2, COMPLEX_INTERIOR)

static void run_half(const hb_team *team, half_job job) {
    static tile_task *const passes[2][3] = {{descend_once, descend_real, descend_complex},
                                            {ascend_once, ascend_real, ascend_complex}};
    const bool is_real = interior_region(&job.cycle.op) == REAL_INTERIOR;
    const int kind = job.cycle.smoother.steps == 1 ? 0 : is_real ? 1 : 2;
    assert(job.cycle.smoother.steps <= HB_FUSED_STEPS && job.cycle.extend == 0);
    choose_factors(&job);
    run_by_tiles(team, job.grid, passes[job.x ? ASCEND : DESCEND][kind], &job);
}

static void descend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                    const hb_field *coarse) {
    run_half(team, (half_job){b->layout, *cycle, b, coarse});
}

static void ascend(const hb_team *team, const hb_fused_cycle *cycle, const hb_field *b,
                   const hb_field *coarse, const hb_field *x) {
    run_half(team, (half_job){b->layout, *cycle, b, coarse, x});
}

#endif
