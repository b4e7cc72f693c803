// Solving for many point sources: one after another, or in batches where a direct solver gains.
#include "solver/solver.h"

#include <limits.h>
#include <math.h>

enum {
    LARGEST_BATCH = 32,
    BATCH_ITERATIONS = 8 // after these, or once it gains little, a source goes on by itself
};

static const double LEAST_BATCH_GAIN = 0.5;

// What the batch has done for one source.
typedef struct {
    int iterations;
    double residuals[BATCH_ITERATIONS + 1]; // before the first, and after each
} progress;

static hb_status check_points(const hb_solver *s, const hb_point *points, size_t count,
                              const char *what, hb_message *message) {
    const hb_size grid = {s->model.x1 - s->model.x0, s->model.z1 - s->model.z0};
    const double slack = 1e-6; // of a cell, for rounding
    for (size_t i = 0; i < count; i++) {
        const hb_point at = {points[i].x / s->spacing, points[i].z / s->spacing};
        if (!(at.x >= -slack && at.x <= (double)(grid.nx - 1) + slack && at.z >= -slack &&
              at.z <= (double)(grid.nz - 1) + slack))
            return HB_REFUSE(message,
                             "%s %zu, at (%g, %g), is outside the domain; keep x from 0 to %g and "
                             "z from 0 to %g",
                             what, i, points[i].x, points[i].z, (double)(grid.nx - 1) * s->spacing,
                             (double)(grid.nz - 1) * s->spacing);
    }
    return HB_OK;
}

// Tells lists of points apart, with their order.
static double checksum(const hb_point *points, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)(i + 1) * (points[i].x + M_PI * points[i].z);
    return sum;
}

static hb_status check_locally(const hb_solver *s, const hb_survey *survey, hb_message *message) {
    if (survey->receiver_count > 0 && !survey->traces)
        return HB_REFUSE(message, "the survey has receivers, but no `traces` to take their values");
    if (survey->receiver_count > INT_MAX / 2)
        return HB_REFUSE(message, "the survey has more than %d receivers; split it", INT_MAX / 2);
    HB_TRY(check_points(s, survey->sources, survey->source_count, "source", message));
    return check_points(s, survey->receivers, survey->receiver_count, "receiver", message);
}

static hb_status check_survey(hb_solver *s, const hb_survey *survey) {
    hb_context *const context = &s->context;
    HB_TRY(
        hb_all_ok(context->comm, check_locally(s, survey, &context->message), &context->message));
    const double values[] = {
        (double)survey->source_count, checksum(survey->sources, survey->source_count),
        (double)survey->receiver_count, checksum(survey->receivers, survey->receiver_count),
        survey->on_solution != NULL};
    const int count = sizeof values / sizeof *values;
    if (hb_first_difference(context->comm, values, count) == count)
        return HB_OK;
    return HB_REFUSE(&context->message,
                     "the ranks differ in their surveys; give all the same points and callbacks");
}

// Lists a point's taps on this rank's unknowns, with local indices, and returns their number.
// Sources and receivers share them, so that swapping the two gives the same value.
static int own_taps(const hb_solver *s, hb_point at, hb_tap taps[HB_MOST_TAPS]) {
    const hb_layout *const g = s->b->layout;
    const hb_box own =
        hb_box_overlap((hb_box){g->x0, g->x0 + g->nx, g->z0, g->z0 + g->nz}, hb_unknowns(g));
    const hb_point in_cells = {(double)s->model.x0 + at.x / s->spacing,
                               (double)s->model.z0 + at.z / s->spacing};
    const int all = s->a.scheme->taps(&s->a, in_cells, taps);
    int count = 0;
    for (int i = 0; i < all; i++) {
        const int64_t x = taps[i].x - g->x0;
        const int64_t z = taps[i].z - g->z0;
        if (hb_box_holds(own, taps[i].x, taps[i].z))
            taps[count++] =
                (hb_tap){x, z, hb_scaling_at((hb_scaling){taps[i].value, s->a.node_scale}, x, z)};
    }
    return count;
}

// b is zero between sources, so each touches only its own few nodes.
static void load_source(hb_solver *s, hb_point source) {
    hb_tap taps[HB_MOST_TAPS];
    const int count = own_taps(s, source, taps);
    double square = 0;
    for (const hb_tap *tap = taps; tap < taps + count; tap++) {
        hb_set(s->b, tap->x, tap->z, tap->value);
        square += tap->value * tap->value;
    }
    hb_sum(&s->context, &square, 1);
    s->b_norm = sqrt(square);
}

static void unload_source(const hb_solver *s, hb_point source) {
    hb_tap taps[HB_MOST_TAPS];
    const int count = own_taps(s, source, taps);
    for (const hb_tap *tap = taps; tap < taps + count; tap++)
        hb_set(s->b, tap->x, tap->z, 0);
}

static void record_traces(hb_solver *s, const hb_survey *survey, size_t source) {
    if (survey->receiver_count == 0)
        return;
    double complex *const traces = survey->traces + source * survey->receiver_count;
#pragma omp parallel for num_threads(s->options.threads)
    for (size_t i = 0; i < survey->receiver_count; i++) {
        hb_tap taps[HB_MOST_TAPS];
        const int count = own_taps(s, survey->receivers[i], taps);
        traces[i] = 0;
        for (const hb_tap *tap = taps; tap < taps + count; tap++)
            traces[i] += tap->value * hb_get(s->x, tap->x, tap->z);
    }
    hb_sum(&s->context, (double *)traces, 2 * (int)survey->receiver_count);
}

// Hands the residual r, whose norm is given, to the direct solver.
static void put_residual(const hb_solver *s, int slot, const hb_field *r, double norm) {
    if (s->single)
        hb_convert(&s->single[0], false, 1 / norm, r);
    s->precond.batching->put(s->precond.self, slot, s->single ? &s->single[0] : r);
}

static void add_correction(const hb_solver *s, int slot, double norm) {
    s->precond.batching->get(s->precond.self, slot, s->single ? &s->single[1] : s->r);
    if (s->single)
        hb_convert(s->x, true, norm, &s->single[1]);
    else
        hb_add(s->x, 1, s->r);
}

static bool stays_in_batch(const hb_solver *s, const progress *p) {
    const double residual = p->residuals[p->iterations];
    return residual > s->options.tol &&
           residual < LEAST_BATCH_GAIN * p->residuals[p->iterations - 1] &&
           p->iterations < hb_min(BATCH_ITERATIONS, s->options.max_iter);
}

// Iterative refinement of all the batch's iterates at once.
static hb_status refine_batch(hb_solver *s, const hb_point *sources, int count, progress *done) {
    int in_slot[LARGEST_BATCH]; // the source in each
    int slots = 0;
    for (int i = 0; i < count; i++) {
        done[i] = (progress){.residuals = {1}};
        hb_clear(&s->iterates[i]);
        load_source(s, sources[i]);
        if (s->b_norm > 0) {
            put_residual(s, slots, s->b, s->b_norm);
            in_slot[slots++] = i;
        }
        unload_source(s, sources[i]);
    }
    while (slots > 0) {
        HB_TRY(s->precond.batching->run(s->precond.self, slots));
        const int solved = slots;
        slots = 0;
        for (int slot = 0; slot < solved; slot++) {
            const int i = in_slot[slot];
            progress *const p = &done[i];
            s->x = &s->iterates[i];
            load_source(s, sources[i]);
            add_correction(s, slot, p->residuals[p->iterations] * s->b_norm);
            p->residuals[++p->iterations] = hb_true_residual(s);
            if (stays_in_batch(s, p)) {
                put_residual(s, slots, s->r, p->residuals[p->iterations] * s->b_norm);
                in_slot[slots++] = i;
            }
            unload_source(s, sources[i]);
        }
    }
    return HB_OK;
}

// Adds one source's share of what a batch of `count` took.
static void add_share(hb_statistics *own, const hb_statistics *batch, int count) {
    own->solve_s += batch->solve_s / count;
    for (int phase = 0; phase < HB_PHASES; phase++)
        own->phase_s[phase] += batch->phase_s[phase] / count;
    for (int level = 0; level < HB_TIMED_LEVELS; level++)
        own->level_s[level] += batch->level_s[level] / count;
    own->messages += batch->messages / count;
    own->message_bytes += batch->message_bytes / count;
    own->reductions += batch->reductions / count;
}

// Takes x the rest of the way, from where the batch left it.
static hb_status complete(hb_solver *s, hb_point source, const progress *done) {
    hb_statistics *const result = &s->context.statistics;
    for (int i = 1; s->options.monitor && i <= done->iterations; i++)
        s->options.monitor(s->options.monitor_data, i, done->residuals[i]);
    result->iterations = result->cycles = done->iterations;
    result->residual = done->residuals[done->iterations];
    if (done->iterations > 0 && result->residual <= s->options.tol)
        return HB_OK;
    if (done->iterations == s->options.max_iter) {
        result->stop = HB_MAX_ITER;
        return HB_OK;
    }
    load_source(s, source);
    result->residual = 0;
    const hb_status status = s->b_norm > 0 ? hb_iterate(s, 0) : HB_OK;
    unload_source(s, source);
    return status;
}

static hb_status report(hb_solver *s, const hb_survey *survey, size_t source,
                        const hb_statistics *statistics) {
    hb_context *const context = &s->context;
    const int code = survey->on_solution(survey->data, source, s->solution, statistics, &s->advice);
    return hb_all_ok(context->comm,
                     code == 0
                         ? HB_OK
                         : HB_FAIL(&context->message, HB_FAILED,
                                   "`on_solution` returned %d on rank %d", code, context->rank),
                     &context->message);
}

// A batch of one is solved in x itself. The statistics of the first are already under way.
static hb_status solve_batch(hb_solver *s, const hb_survey *survey, size_t first, int count) {
    progress done[LARGEST_BATCH] = {{0}};
    if (count > 1)
        HB_TRY(refine_batch(s, survey->sources + first, count, done));
    else
        hb_clear(s->x);
    const hb_statistics shared = hb_end_solve(s);
    for (int i = 0; i < count; i++) {
        hb_begin_solve(s);
        s->x = count > 1 ? &s->iterates[i] : s->x;
        HB_TRY(complete(s, survey->sources[first + (size_t)i], &done[i]));
        hb_enter(&s->context, HB_PHASE_OTHER);
        record_traces(s, survey, first + (size_t)i);
        if (survey->on_solution)
            hb_unload(s->x, (hb_scaling){1, s->a.node_scale}, s->caller, s->solution);
        hb_statistics own = hb_end_solve(s);
        add_share(&own, &shared, count);
        if (survey->on_solution)
            HB_TRY(report(s, survey, first + (size_t)i, &own));
    }
    hb_begin_solve(s);
    return HB_OK;
}

static hb_status make_room(hb_solver *s, const hb_survey *survey) {
    if (survey->on_solution && !s->solution) {
        s->solution =
            hb_allocate(&s->context, (size_t)(s->block.nx * s->block.nz) * sizeof *s->solution);
        if (!s->solution)
            return HB_NO_MEMORY;
    }
    if (s->iterates || survey->source_count < 2 || !s->precond.batching || s->krylov.method->left)
        return HB_OK;
    const int wanted = (int)hb_min((int64_t)survey->source_count, LARGEST_BATCH);
    int slots = 0;
    HB_TRY(s->precond.batching->reserve(s->precond.self, wanted,
                                        hb_field_bytes(s->a.grid, HB_DOUBLE), &slots));
    s->iterates = hb_fields_create(s->a.grid, HB_DOUBLE, slots > 1 ? slots : 0);
    s->batch_size = s->iterates ? slots : 0;
    return s->iterates ? HB_OK : HB_NO_MEMORY;
}

static hb_status solve_survey(hb_solver *s, const hb_survey *survey) {
    HB_TRY(check_survey(s, survey));
    HB_TRY(make_room(s, survey));
    if (s->b_is_dense)
        hb_clear(s->b);
    s->b_is_dense = false;
    const size_t batch = (size_t)hb_max(s->batch_size, 1);
    for (size_t first = 0; first < survey->source_count; first += batch)
        HB_TRY(solve_batch(s, survey, first,
                           (int)hb_min((int64_t)(survey->source_count - first), (int64_t)batch)));
    return HB_OK;
}

hb_status hb_solve_survey(hb_solver *solver, const hb_survey *survey, hb_message *message) {
    const hb_field *const own_x = solver->x;
    hb_begin_solve(solver);
    const hb_status status = solve_survey(solver, survey);
    hb_end_solve(solver);
    solver->x = own_x;
    *message = status == HB_OK ? solver->advice : solver->context.message;
    return status;
}
