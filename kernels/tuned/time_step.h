// The time steps that kernels/time_step.h defines, several to a pass.
//
// A tile's state is copied into a ring, plane by plane. Each step works one plane above the step
// before it, and overwrites the older of the state's two components. So the factors come from
// memory once for all steps of the pass, and the ranks exchange their halos once.
#ifndef HB_KERNELS_TUNED_TIME_STEP_H
#define HB_KERNELS_TUNED_TIME_STEP_H

#include "kernels/tuned/planes.h"

static_assert(HB_PASS_STEPS % 2 == 0, "the state's components would change places");
static_assert(HB_PASS_STEPS + 2 <= SCRATCH_PLANES, "the scratch lacks room for the ring");

typedef struct {
    const hb_time_steps *steps;
    const hb_field *from, *to;
} advance_job;

// One step on one row.
typedef struct {
    const real *above, *centre, *below; // of u(n)
    int64_t before, after;              // from those to the rows beside them
    real *state;                        // u(n - 1), and then u(n + 1)
    const real *factors[HB_STEP_FACTORS];
    row b;
    cvec drive;
} step_row;

// Of the eight rows around a row: the sum of the four nearest as `re`, and of the others as `im`.
INLINE cvec rows_around(const step_row *r, int64_t i) {
    const int64_t before = i + r->before;
    const int64_t after = i + r->after;
    return (cvec){(load(r->centre + before) + load(r->centre + after)) +
                      (load(r->above + i) + load(r->below + i)),
                  (load(r->above + before) + load(r->above + after)) +
                      (load(r->below + before) + load(r->below + after))};
}

INLINE void take_step(const step_row *r, column_span c) {
    cvec behind = rows_around(r, c.begin - LANES);
    cvec here = rows_around(r, c.begin);
    for (int64_t i = c.begin; i < c.end; i += LANES) {
        const cvec next = rows_around(r, i + LANES);
        const cvec either_side = cadd(one_back(behind, here), one_on(here, next));
        const vec faces = load(r->centre + i - 1) + load(r->centre + i + 1) + here.re;
        const cvec b = cload(r->b, i);
        const vec known = load(r->factors[HB_PREVIOUS] + i) * load(r->state + i) +
                          r->drive.re * b.re - r->drive.im * b.im +
                          load(r->factors[HB_CENTRE] + i) * load(r->centre + i);
        store(r->state + i, known + load(r->factors[HB_FACES] + i) * faces +
                                load(r->factors[HB_EDGES] + i) * (either_side.re + here.im) +
                                load(r->factors[HB_CORNERS] + i) * either_side.im);
        behind = here;
        here = next;
    }
}

INLINE real *component(row both, int index) {
    return index % 2 ? both.im : both.re;
}

static void step_plane(const advance_job *job, const planes *ring, hb_box rows, int64_t z,
                       int step) {
    const hb_layout *const g = job->to->layout;
    const hb_time_steps *const steps = job->steps;
    const column_span c = columns_with_margin(g, HB_PASS_STEPS - 1 - step);
    const plane above = plane_at(ring, hb_mirrored(g, HB_Z, z - 1));
    const plane centre = plane_at(ring, z);
    const plane below = plane_at(ring, hb_mirrored(g, HB_Z, z + 1));
    step_row r = {
        .drive = {splat((real)creal(steps->drive[step])), splat((real)cimag(steps->drive[step]))}};
    for (int64_t y = rows.begin.y; y < rows.end.y; y++) {
        const int64_t start = hb_offset(g, (hb_index){.y = y, .z = z});
        r.above = component(row_in(above, y), step);
        r.centre = component(row_in(centre, y), step);
        r.below = component(row_in(below, y), step);
        r.before = mirrored_step(g, HB_Y, y, -1) * centre.pitch;
        r.after = mirrored_step(g, HB_Y, y, 1) * centre.pitch;
        r.state = component(row_in(centre, y), step + 1);
        r.b = row_at_offset(steps->b, start);
        for (int j = 0; j < HB_STEP_FACTORS; j++)
            r.factors[j] = (const real *)steps->factors[j]->re + start;
        take_step(&r, c);
        mirror_ends(r.state, c);
    }
}

INLINE void copy_row(row from, column_span c, row to) {
    for (int64_t i = c.begin; i < c.end; i += LANES)
        cstore(to, i, cload(from, i));
}

static void advance_tile(const void *data, hb_box tile, real *scratch) {
    const advance_job *const job = data;
    const hb_layout *const g = job->to->layout;
    const planes from = planes_of(job->from);
    const planes to = planes_of(job->to);
    const planes ring = take_ring(&scratch, tile, HB_PASS_STEPS + 2);
    const hb_box read = hb_widened_in(g, tile, HB_PASS_STEPS);
    const column_span widest = columns_with_margin(g, HB_PASS_STEPS);
    for (int64_t z = read.begin.z; z < tile.end.z + HB_PASS_STEPS; z++) {
        const plane newest = plane_at(&ring, z);
        for (int64_t y = read.begin.y; z < read.end.z && y < read.end.y; y++) {
            copy_row(row_in(plane_at(&from, z), y), widest, row_in(newest, y));
            mirror_ends(row_in(newest, y).re, widest);
        }
        for (int step = 0; step < HB_PASS_STEPS; step++) {
            const hb_box rows = hb_widened_in(g, tile, HB_PASS_STEPS - 1 - step);
            const int64_t depth = z - 1 - step;
            if (depth >= rows.begin.z && depth < rows.end.z)
                step_plane(job, &ring, rows, depth, step);
        }
        const int64_t done = z - HB_PASS_STEPS;
        const plane oldest = plane_at(&ring, done);
        for (int64_t y = tile.begin.y; done >= tile.begin.z && y < tile.end.y; y++)
            copy_row(row_in(oldest, y), columns_with_margin(g, 0), row_in(plane_at(&to, done), y));
    }
}

static void advance(const hb_team *team, const hb_time_steps *steps, const hb_field *from,
                    const hb_field *to) {
    run_by_tiles(team, to->layout, advance_tile, &(advance_job){steps, from, to});
}

#endif
