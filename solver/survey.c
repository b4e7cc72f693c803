// Surveys: point sources, and the field at receivers.
#include "solver/batch.h"

#include <limits.h>
#include <math.h>

// The caller's points, of which one kind is NULL.
typedef struct {
    const hb_point *in_2d;
    const hb_point_3d *in_3d;
    size_t count;
} point_list;

// An hb_survey or an hb_survey_3d.
typedef struct {
    point_list sources, receivers;
    int (*on_solution)(void *data, size_t source, const double complex *u,
                       const hb_statistics *statistics, const hb_message *warning);
    void *data;
    double complex *traces;
} any_survey;

typedef struct {
    hb_solver *solver;
    const any_survey *survey;
} survey_job;

static hb_point_3d point_at(point_list points, size_t i) {
    if (points.in_2d)
        return (hb_point_3d){points.in_2d[i].x, 0, points.in_2d[i].z};
    return points
        .in_3d[i]; // NOLINT(clang-analyzer-core.NullDereference): check_points refuses that
}

// In cells from the model's first node.
static hb_place place_of(const hb_solver *s, hb_point_3d at) {
    return (hb_place){{at.x / s->spacing, at.y / s->spacing, at.z / s->spacing}};
}

static hb_status check_point(const hb_solver *s, hb_point_3d point, const char *what, size_t index,
                             hb_message *message) {
    const hb_index grid = hb_box_size(s->model);
    const hb_place place = place_of(s, point);
    const double slack = 1e-6; // of a cell, for rounding
    bool inside = true;
    double last[HB_AXES];
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        const double cells = (double)(grid.at[axis] - 1);
        inside = inside && place.at[axis] >= -slack && place.at[axis] <= cells + slack;
        last[axis] = cells * s->spacing;
    }
    if (inside)
        return HB_OK;
    if (hb_dimensions(grid) == 2 && point.y == 0)
        return HB_REFUSE(message,
                         "%s %zu, at (%g, %g), is outside the domain; keep x from 0 to %g and "
                         "z from 0 to %g",
                         what, index, point.x, point.z, last[HB_X], last[HB_Z]);
    return HB_REFUSE(
        message,
        "%s %zu, at (%g, %g, %g), is outside the domain; keep x from 0 to %g, y from 0 "
        "to %g and z from 0 to %g",
        what, index, point.x, point.y, point.z, last[HB_X], last[HB_Y], last[HB_Z]);
}

static hb_status check_points(const hb_solver *s, point_list points, const char *what,
                              hb_message *message) {
    if (points.count > 0 && !points.in_2d && !points.in_3d)
        return HB_REFUSE(message, "the survey counts %zu %ss, but their array is NULL",
                         points.count, what);
    if (points.in_2d && hb_dimensions(hb_box_size(s->model)) == 3)
        return HB_REFUSE(message, "the solver's grid is 3D; use hb_solve_survey_3d");
    for (size_t i = 0; i < points.count; i++)
        HB_TRY(check_point(s, point_at(points, i), what, i, message));
    return HB_OK;
}

// Tells lists of points apart, with their order.
static double checksum(point_list points) {
    double sum = 0;
    for (size_t i = 0; i < points.count; i++) {
        const hb_point_3d at = point_at(points, i);
        sum += (double)(i + 1) * (at.x + M_E * at.y + M_PI * at.z);
    }
    return sum;
}

static hb_status check_locally(const hb_solver *s, const any_survey *survey, hb_message *message) {
    if (survey->receivers.count > 0 && !survey->traces)
        return HB_REFUSE(message, "the survey has receivers, but no `traces` to take their values");
    if (survey->receivers.count > INT_MAX / 2)
        return HB_REFUSE(message, "the survey has more than %d receivers; split it", INT_MAX / 2);
    HB_TRY(check_points(s, survey->sources, "source", message));
    return check_points(s, survey->receivers, "receiver", message);
}

static hb_status check_survey(hb_solver *s, const any_survey *survey) {
    hb_context *const context = &s->context;
    HB_TRY(
        hb_all_ok(context->comm, check_locally(s, survey, &context->message), &context->message));
    const double values[] = {(double)survey->sources.count, checksum(survey->sources),
                             (double)survey->receivers.count, checksum(survey->receivers),
                             survey->on_solution != NULL};
    const int count = sizeof values / sizeof *values;
    if (hb_first_difference(context->comm, values, count) == count)
        return HB_OK;
    return HB_REFUSE(&context->message,
                     "the ranks differ in their surveys; give all the same points and callbacks");
}

// Lists a point's taps on this rank's unknowns, with local indices, and returns their number.
// Sources and receivers share them, so that swapping the two gives the same value.
static int own_taps(const hb_solver *s, hb_point_3d at, hb_tap taps[HB_MOST_TAPS]) {
    const hb_layout *const g = s->b.layout;
    const hb_box own = hb_box_overlap(hb_local_block(g), hb_unknowns(g));
    hb_place place = place_of(s, at);
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        place.at[axis] += (double)s->model.begin.at[axis];
    const int all = s->a.scheme->taps(&s->a, place, taps);
    int count = 0;
    for (int i = 0; i < all; i++) {
        const hb_index node = hb_minus(taps[i].node, g->origin);
        if (hb_box_holds(own, node))
            taps[count++] =
                (hb_tap){node, hb_scaling_at((hb_scaling){taps[i].value, s->a.node_scale}, node)};
    }
    return count;
}

// Each source touches only its own few nodes of b, and those of the one before.
static hb_status load_source(void *data, size_t index) {
    const survey_job *const job = data;
    hb_solver *const s = job->solver;
    const hb_box old = hb_support(&s->b);
    for (hb_index node = old.begin; hb_box_holds(old, node); node = hb_box_next(old, node))
        hb_set(&s->b, node, 0);
    hb_tap taps[HB_MOST_TAPS];
    const int count = own_taps(s, point_at(job->survey->sources, index), taps);
    double square = 0;
    s->b.support = &s->source_nodes;
    s->source_nodes = (hb_box){0};
    for (const hb_tap *tap = taps; tap < taps + count; tap++) {
        s->source_nodes = hb_box_union(s->source_nodes, hb_box_of_node(tap->node));
        hb_set(&s->b, tap->node, tap->value);
        square += tap->value * tap->value;
    }
    hb_sum(&s->context, &square, 1);
    s->b_norm = sqrt(square);
    return HB_OK;
}

// A unit source is 1 / h^2 in 2D and 1 / h^3 in 3D, and the system, which is scaled by h^2, has 1.
// This is the factor on its solution.
static double unit_of_field(const hb_solver *s) {
    return s->a.scheme->dimensions == 2 ? 1 : 1 / s->spacing;
}

static void record_traces(hb_solver *s, const any_survey *survey, size_t source) {
    if (survey->receivers.count == 0)
        return;
    double complex *const traces = survey->traces + source * survey->receivers.count;
#pragma omp parallel for num_threads(s->options.threads)
    for (size_t i = 0; i < survey->receivers.count; i++) {
        hb_tap taps[HB_MOST_TAPS];
        const int count = own_taps(s, point_at(survey->receivers, i), taps);
        traces[i] = 0;
        for (const hb_tap *tap = taps; tap < taps + count; tap++)
            traces[i] += unit_of_field(s) * tap->value * hb_get(s->x, tap->node);
    }
    hb_sum(&s->context, (double *)traces, 2 * (int)survey->receivers.count);
}

static hb_status store(void *data, size_t source) {
    const survey_job *const job = data;
    hb_solver *const s = job->solver;
    record_traces(s, job->survey, source);
    if (job->survey->on_solution)
        hb_unload(s->x, (hb_scaling){unit_of_field(s), s->a.node_scale}, s->caller, s->solution);
    return HB_OK;
}

static hb_status report(void *data, size_t source, const hb_statistics *statistics) {
    const survey_job *const job = data;
    const any_survey *const survey = job->survey;
    hb_solver *const s = job->solver;
    hb_context *const context = &s->context;
    if (!survey->on_solution)
        return HB_OK;
    s->holds_solution = true;
    const int code = survey->on_solution(survey->data, source, s->solution, statistics, &s->advice);
    return hb_all_ok(context->comm,
                     code == 0
                         ? HB_OK
                         : HB_FAIL(&context->message, HB_FAILED,
                                   "`on_solution` returned %d on rank %d", code, context->rank),
                     &context->message);
}

static hb_status solve_survey(hb_solver *s, const any_survey *survey) {
    HB_TRY(check_survey(s, survey));
    if (survey->on_solution && !s->solution) {
        s->solution = hb_allocate_between_solves(&s->context, (size_t)hb_box_nodes(s->block) *
                                                                  sizeof *s->solution);
        if (!s->solution)
            return HB_NO_MEMORY;
    }
    return hb_solve_all(s, &(hb_right_hand_sides){survey->sources.count, load_source, store, report,
                                                  &(survey_job){s, survey}});
}

static hb_status solve_timed(hb_solver *solver, const any_survey *survey, hb_message *message) {
    HB_TRY(hb_check_idle(solver, message));
    hb_begin_solve(solver);
    solver->in_survey = true;
    const hb_status status = solve_survey(solver, survey);
    solver->in_survey = solver->holds_solution = false;
    hb_end_solve(solver);
    *message = status == HB_OK ? solver->advice : solver->context.message;
    return status;
}

hb_status hb_solve_survey(hb_solver *solver, const hb_survey *survey, hb_message *message) {
    const any_survey any = {{.in_2d = survey->sources, .count = survey->source_count},
                            {.in_2d = survey->receivers, .count = survey->receiver_count},
                            survey->on_solution,
                            survey->data,
                            survey->traces};
    return solve_timed(solver, &any, message);
}

hb_status hb_solve_survey_3d(hb_solver *solver, const hb_survey_3d *survey, hb_message *message) {
    const any_survey any = {{.in_3d = survey->sources, .count = survey->source_count},
                            {.in_3d = survey->receivers, .count = survey->receiver_count},
                            survey->on_solution,
                            survey->data,
                            survey->traces};
    return solve_timed(solver, &any, message);
}
