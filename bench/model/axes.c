// Which way a file's samples run, where it does not say, and whether all of them are velocities.
#include "bench/model/formats.h"

#include <inttypes.h>
#include <math.h>

// How much the mean velocity changes from one side to the opposite one.
static double trend(const velocity_raster *r, bool down) {
    const int64_t count = down ? r->nx : r->nz;
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += down ? raster_sample(r, i, r->nz - 1) - raster_sample(r, i, 0)
                    : raster_sample(r, r->nx - 1, i) - raster_sample(r, 0, i);
    return fabs(sum) / (double)count;
}

bool changes_more_across(const velocity_raster *r) {
    return trend(r, false) > trend(r, true);
}

hb_status settle_axes(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const bool shape_tells = hints->shape.x && r->nx != r->nz;
    const bool turned =
        hints->axes ? equal(hints->axes, "xz") : shape_tells && hints->shape.x == r->nz;
    if (turned)
        transpose(r);
    v->orientation = turned ? "a row for each x" : "a row for each depth";
    if (hints->axes || (shape_tells && !turned) || !changes_more_across(r))
        return HB_OK;
    if (turned)
        return REFUSE(
            message,
            "with this --shape the velocity in '%s' would change more across than with depth; "
            "--shape is NXxNZ, so swap its numbers, or confirm it with --axes xz",
            r->path);
    return REFUSE(
        message,
        "the order of the axes in '%s' is unclear, as its velocity changes more along a row than "
        "down a column; give --axes xz if it is --shape %" PRId64 "x%" PRId64
        " with a row for each x, or --axes zx if it has a row for each depth",
        r->path, r->nz, r->nx);
}

hb_status settle_array(velocity_file *v, const model_hints *hints, hb_message *message) {
    if (raster_is_3d(&v->raster)) {
        settle_cube_axes(v, hints);
        return HB_OK;
    }
    TRY(check_no_coordinates(v, hints, message));
    return settle_axes(v, hints, message);
}

hb_status settle_order(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const bool by_rows = hints->axes && equal(hints->axes, "zx");
    v->orientation = by_rows ? "x running fastest" : "depth running fastest";
    if (by_rows) {
        r->step_x = r->type.bytes;
        r->step_z = r->type.bytes * r->nx;
    }
    // Depth runs fastest by custom. If so, no samples are as alike as those of neighbouring traces.
    if (hints->axes ||
        !(fmin(raster_roughness(r, 1), raster_roughness(r, r->nx)) < raster_roughness(r, r->nz)))
        return HB_OK;
    return REFUSE(
        message,
        "'%s' does not look like %" PRId64 " traces of %" PRId64 " depths; check that "
        "--shape is NXxNZ, and give --axes zx if x runs fastest in the file, or --axes xz if "
        "depth does",
        r->path, r->nx, r->nz);
}

// Of a column below its first sample, which may be the corner of a table.
typedef struct {
    bool one_way, even; // whether its steps all go the same way, and are all alike
} column_steps;

static column_steps steps_in(const velocity_raster *r, int64_t x) {
    static const double ALIKE = 0.02;
    const double first = raster_sample(r, x, 2) - raster_sample(r, x, 1);
    column_steps steps = {true, true};
    for (int64_t z = 2; z < r->nz; z++) {
        const double step = raster_sample(r, x, z) - raster_sample(r, x, z - 1);
        steps.one_way = steps.one_way && step * first > 0;
        steps.even = steps.even && steps.one_way && fabs(step / first - 1) < ALIKE;
    }
    return steps;
}

static double gap_between(const velocity_raster *r, int64_t x, int64_t other) {
    double sum = 0;
    for (int64_t z = 1; z < r->nz; z++)
        sum += fabs(raster_sample(r, x, z) - raster_sample(r, other, z));
    return sum / (double)(r->nz - 1);
}

// A velocity may rise as steadily as a coordinate, but then its neighbours do much the same.
static bool holds_coordinates(const velocity_raster *r, int64_t x, int64_t inwards) {
    static const double FAR_IF_EVEN = 3, FAR = 20, LEAST_SHARE = 0.1;
    enum { SHORTEST = 4 };
    if (r->nz < SHORTEST || r->nx < 3 || !steps_in(r, x).one_way)
        return false;
    const int64_t next = x + inwards;
    const double usual = gap_between(r, next, next + inwards);
    const double least = LEAST_SHARE * fabs(raster_sample(r, next, r->nz / 2));
    const bool even = steps_in(r, x).even;
    const double gap = gap_between(r, x, next);
    return gap > least && (gap > (even ? FAR_IF_EVEN : FAR) * usual ||
                           (even && r->nz > SHORTEST && !steps_in(r, next).one_way));
}

// A few long columns, of which the first is unlike the others.
static bool is_like_a_table(const velocity_raster *r) {
    enum { WIDEST = 8, LEAST_ROWS_EACH = 4 };
    static const double UNLIKE = 0.2;
    return r->nx <= WIDEST && r->nz > LEAST_ROWS_EACH * r->nx &&
           gap_between(r, 0, r->nx / 2) > UNLIKE * fabs(raster_sample(r, r->nx / 2, r->nz / 2));
}

// So narrow a range, of such values, is more likely a thin layer.
static bool may_be_a_layer(const velocity_raster *r, int64_t x) {
    const double first = raster_sample(r, x, 0);
    const double last = raster_sample(r, x, r->nz - 1);
    return fmin(first, last) > 300 && fmax(first, last) < fmin(9000, 1.6 * fmin(first, last));
}

hb_status check_no_coordinates(velocity_file *v, const model_hints *hints, hb_message *message) {
    const velocity_raster *const r = &v->raster;
    velocity_raster turned = *r;
    transpose(&turned);
    const velocity_raster *const ways[] = {r, &turned};
    const char *const otherwise = format(
        "If it holds velocities alone, say so with --shape %" PRId64 "x%" PRId64, r->nx, r->nz);
    for (int way = 0; way < 2 && !hints->shape.x; way++) {
        if (is_like_a_table(ways[way]))
            return REFUSE(
                message,
                "'%s' looks like a table, not a grid; give it as text, with x, z and vp for every "
                "point, under those names. %s",
                r->path, otherwise);
        for (int last = 0; last < 2; last++) {
            const int64_t x = last ? ways[way]->nx - 1 : 0;
            if (!holds_coordinates(ways[way], x, last ? -1 : 1))
                continue;
            say(message, "the %s %s of '%s' runs to %g like coordinates, unlike the next",
                last ? "last" : "first", way ? "row" : "column", r->path,
                raster_sample(ways[way], x, ways[way]->nz - 1));
            if (!may_be_a_layer(ways[way], x))
                return REFUSE(message, "%s; delete it, and give --spacing and --origin. %s",
                              message->text, otherwise);
            list_add(&v->warnings, format("%s; it is taken for a layer", message->text));
        }
    }
    return HB_OK;
}
