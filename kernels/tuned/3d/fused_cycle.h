// The two halves of a V-cycle on the 7-point stencil, each fused into one pass through memory.
// Their stages are those of the 2D halves in kernels/tuned/fused_cycle.h.
//
// This is temporal blocking by a wavefront along z (Nguyen, Satish, Chhugani, Kim and Dubey, "3.5-D
// blocking optimization for stencil computations", SC 2010). Each stage works one plane above the
// stage before it. So of all that it reads, only the node straight below is new, and that stage has
// just computed it. A vector of nodes thus goes through all stages in registers:
//
//     z - 2          a                  r  this stage's result, which is the next one's n
//     z - 1      c  c r c  c            c  the stage before it, in the plane that it gave last,
//     z              n                  a  and in the one before that, whose place n now takes
//
// Two planes between each pair of stages are all that must stay in cache, with b and kh.
#ifndef HB_KERNELS_TUNED_3D_FUSED_CYCLE_H
#define HB_KERNELS_TUNED_3D_FUSED_CYCLE_H

#include "kernels/tuned/3d/transfer.h"
#include "kernels/tuned/second_order.h"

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

// The plane that a stage works on. Its rows are those of the top row of the rings.
typedef struct {
    row centre, trailing; // the drawing's c and a
    row b;
    const real *kh;
    mask top, bottom, unknown; // in all lanes or in none
    real sides;
} stage_plane;

// All stages while stage 0 is at one depth. Only those from `first` to `last` have work.
typedef struct {
    stage_plane stages[MOST_STAGES];
    int first, last;
    bool is_interior; // whether none of their planes is a side
    stage_factors factors[MOST_STAGES];
    cvec shift;
    row out, correction;
} wavefront;

// The row that all stages are at, as offsets from their planes' rows.
typedef struct {
    int64_t in_field, in_ring, in_out;
    int64_t before, after; // in a ring, from it to its neighbours or their mirror images
    int64_t ahead;
    int last;         // of the stages that it needs
    int64_t width;    // of the output
    column_span columns;
    real sides, unknowns_begin, unknowns_end;
} wavefront_row;

// Where a vector of nodes meets the sides of the grid along x and y.
typedef struct {
    mask west, east, unknown;
    vec sides;
} vector_sides;

INLINE vector_sides sides_of_vector(const wavefront_row *r, int64_t i) {
    const vec at = counting_from(i);
    const mask west = at == (real)r->columns.first;
    const mask east = at == (real)r->columns.last;
    return (vector_sides){west, east, (at >= r->unknowns_begin) & (at < r->unknowns_end),
                          r->sides + keep(west | east, splat(1))};
}

// `below` is the drawing's n.
INLINE cvec stage_at(const wavefront *w, const wavefront_row *r, int64_t i, const vector_sides *v,
                     int stage, stage_form form, cvec below, region in) {
    const stage_plane *const p = &w->stages[stage];
    const cvec mass = mass_of(load(p->kh + r->in_field + i), w->shift, v->sides + p->sides, in);
    stencil_rows a = {{6 - mass.re, -mass.im}};
    cvec centre = below;
    if (stage > 0) {
        const int64_t at = r->in_ring + i;
        const cvec above = cload(p->trailing, at);
        const cvec down = in == BOUNDARY
                              ? cadd(cchoose(p->top, below, above), cchoose(p->bottom, above, below))
                              : cadd(above, below);
        centre = cload(p->centre, at);
        a.around = cadd(cadd(mirrored_beside(p->centre, at, v->west, v->east, in),
                             cadd(cload(p->centre, at + r->before), cload(p->centre, at + r->after))),
                        down);
        cstore(p->trailing, at, below);
    }
    return stage_result(a, centre, p->b, r->in_field + i, form, w->factors[stage], in);
}

// Takes one vector through the stages, as far as its row needs them.
INLINE void pass_vector(const wavefront *w, const wavefront_row *r, int64_t i, cycle_half half,
                        int steps, region in) {
    const vector_sides v = sides_of_vector(r, i);
    cvec u = {{0}, {0}};
    UNROLLED for (int stage = 0; stage <= last_stage(half, steps); stage++) {
        if (stage > r->last) {
            cstore(w->stages[stage].trailing, r->in_ring + i, u);
            return;
        }
        if (in == BOUNDARY && stage < w->first)
            continue;
        u = stage_at(w, r, i, &v, stage, form_of(half, steps, stage), u, in);
        if (half == ASCEND && stage == steps - 1)
            u = cadd(u, cload(w->correction, i));
        if (in == BOUNDARY)
            u = ckeep(v.unknown & w->stages[stage].unknown, u);
    }
    if (half == DESCEND || (i >= 0 && i < r->width))
        cstore(w->out, r->in_out + i, u);
}

// The vectors from column i on that begin before `end`. Returns the next column.
INLINE int64_t pass_vectors(const wavefront *w, const wavefront_row *r, int64_t i, int64_t end,
                            cycle_half half, int steps, region in) {
    for (; i < end; i += LANES) {
        prefetch_row_ahead(w->stages[0].b, i, r->in_field + r->ahead);
        prefetch_ahead(w->stages[0].kh, i, r->in_field + r->ahead);
        if (half == ASCEND)
            prefetch_row_ahead(w->out, i, r->in_out + r->ahead);
        pass_vector(w, r, i, half, steps, in);
    }
    return i;
}

// A thread's work on one tile.
typedef struct {
    const half_job *job;
    hb_box tile, rows; // the second has the margin of stage 0
    planes rings[MOST_STAGES]; // of each stage's result
    prolongator prolongator;
} tile_job;

// Stage s works at depth z - s. It starts once the later stages will use its results.
INLINE wavefront wavefront_at(const tile_job *t, int64_t z, cycle_half half, int steps) {
    const half_job *const job = t->job;
    const hb_box grid = hb_whole_grid(job->grid);
    const hb_box unknowns = hb_unknowns(job->grid);
    const planes b = planes_of(job->b);
    const planes kh = planes_of(job->cycle.op.kh);
    const int last = last_stage(half, steps);
    const int64_t warmed_up = (z - t->tile.begin.z + margin_of(half, steps, 0)) / 2;
    const double complex shift = job->cycle.op.shift;
    wavefront w = {.first = (int)hb_max(z - (grid.end.z - 1), 0),
                   .last = (int)hb_min(hb_min(warmed_up, z - grid.begin.z), last),
                   .shift = {splat((real)creal(shift)), splat((real)cimag(shift))}};
    w.is_interior = z - w.last > grid.begin.z && z < grid.end.z - 1;
    for (int s = 0; s <= last; s++) {
        const int64_t depth = z - s;
        const int64_t stored = hb_min(hb_max(depth, t->rows.begin.z), t->rows.end.z - 1);
        const vec at = splat((real)depth);
        w.factors[s] = job->factors[s];
        w.stages[s] = (stage_plane){
            .b = plane_at(&b, stored).top,
            .kh = plane_at(&kh, stored).top.re,
            .top = at == (real)grid.begin.z,
            .bottom = at == (real)(grid.end.z - 1),
            .unknown = (at >= (real)unknowns.begin.z) & (at < (real)unknowns.end.z),
            .sides = hb_inset_along(job->grid, HB_Z, depth) == 0 ? 1 : 0};
        if (s > 0) {
            w.stages[s].centre = plane_at(&t->rings[s - 1], depth).top;
            w.stages[s].trailing = plane_at(&t->rings[s - 1], depth - 1).top;
        }
    }
    const planes out = half == DESCEND ? t->rings[last] : planes_of(job->x);
    w.out = plane_at(&out, half == DESCEND ? z - last : hb_max(z - last, 0)).top;
    return w;
}

INLINE wavefront_row wavefront_row_at(const tile_job *t, const wavefront *w, int64_t y,
                                      cycle_half half, int steps) {
    const hb_layout *const g = t->job->grid;
    const hb_box unknowns = hb_unknowns(g);
    const plane ring = t->rings[0].first;
    const int64_t outside = hb_max(t->tile.begin.y - y, y - (t->tile.end.y - 1));
    const bool has_unknowns = y >= unknowns.begin.y && y < unknowns.end.y;
    const int64_t in_ring = (y - ring.top_y) * ring.pitch;
    return (wavefront_row){.in_field = y * g->stride.y,
                           .in_ring = in_ring,
                           .in_out = half == DESCEND ? in_ring : y * g->stride.y,
                           .before = mirrored_step(g, HB_Y, y, -1) * ring.pitch,
                           .after = mirrored_step(g, HB_Y, y, 1) * ring.pitch,
                           .ahead = offset_ahead(g, t->rows, y),
                           .last = (int)hb_min(w->last, margin_of(half, steps, 0) - outside),
                           .width = g->size.x,
                           .columns = columns_with_margin(g, margin_of(half, steps, 0)),
                           .sides = hb_inset_along(g, HB_Y, y) == 0 ? 1 : 0,
                           .unknowns_begin = (real)unknowns.begin.x,
                           .unknowns_end = (real)(has_unknowns ? unknowns.end.x : unknowns.begin.x)};
}

INLINE void pass_plane(tile_job *t, int64_t z, row correction, cycle_half half, int steps,
                       region interior) {
    wavefront w = wavefront_at(t, z, half, steps);
    const int corrected = steps - 1; // the stage
    const bool corrects = half == ASCEND && w.first <= corrected && w.last >= corrected;
    w.correction = correction;
    if (corrects)
        interpolate_to_depth(&t->prolongator, z - corrected, 1);
    for (int64_t y = t->rows.begin.y; y < t->rows.end.y; y++) {
        const wavefront_row r = wavefront_row_at(t, &w, y, half, steps);
        if (corrects && r.last >= corrected)
            prolong_row(&t->prolongator, y, 1, correction);
        int64_t begin = 0;
        int64_t end = 0;
        inner_columns(r.columns, 1, w.is_interior && r.sides == 0, &begin, &end);
        int64_t i = pass_vectors(&w, &r, r.columns.begin, begin, half, steps, BOUNDARY);
        i = pass_vectors(&w, &r, i, end, half, steps, interior);
        pass_vectors(&w, &r, i, r.columns.end, half, steps, BOUNDARY);
    }
}

INLINE void pass_tile(const half_job *job, hb_box tile, real *scratch, cycle_half half, int steps,
                      region interior) {
    const hb_layout *const g = job->grid;
    const hb_transfer linear = {.order = 1, .mirror = job->cycle.mirror};
    const int last = last_stage(half, steps);
    const int margin = margin_of(half, steps, 0);
    tile_job t = {job, tile, hb_widened_in(g, tile, margin)};
    for (int s = 0; s < last; s++)
        t.rings[s] = take_ring(&scratch, tile, 2);
    restrictor r = {0};
    if (half == DESCEND) {
        t.rings[last] = take_ring(&scratch, tile, 3);
        r = restrictor_for(g, tile, linear, job->coarse, &scratch);
    } else {
        t.prolongator = prolongator_for(g, tile, steps, linear, job->coarse, &scratch);
    }
    const row correction = take_row(&scratch, g->size.x);
    for (int64_t z = t.rows.begin.z; z < tile.end.z + margin; z++) {
        pass_plane(&t, z, correction, half, steps, interior);
        if (half == DESCEND)
            restrict_plane(&r, &t.rings[last], z - margin);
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
