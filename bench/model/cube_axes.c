// Which way the samples of a cube run, where its file does not say.
#include "bench/model/formats.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

// The more usual come first.
static const char *const ORDERS[] = {"zyx", "xyz", "yxz", "zxy", "xzy", "yzx"};

enum { ORDER_COUNT = sizeof ORDERS / sizeof *ORDERS };

const char *given_order(const model_hints *hints) {
    return hints->axes && strlen(hints->axes) == HB_AXES ? hints->axes : NULL;
}

// The order with the names of two axes exchanged.
static const char *exchanged(const char *order, char one, char other) {
    char *const result = format("%s", order);
    *strchr(result, one) = '?';
    *strchr(result, other) = one;
    *strchr(result, '?') = other;
    return result;
}

// No values tell x from y, so the user always learns which was taken, and how to have the other.
void note_order(velocity_file *v, const char *order, const char *source, const model_hints *hints) {
    v->order = order;
    v->orientation = given_order(hints)
                         ? format("the axes in the order %s, by --axes", order)
                         : format("the axes in the order %s, %s (--axes %s swaps x and y)", order,
                                  source, exchanged(order, 'x', 'y'));
}

static const char *order_with_shape(const velocity_raster *r, hb_index shape) {
    for (int i = 0; i < ORDER_COUNT; i++) {
        velocity_raster renamed = *r;
        rename_axes(&renamed, ORDERS[0], ORDERS[i]);
        if (same_size(renamed.size, shape))
            return ORDERS[i];
    }
    return NULL;
}

void settle_cube_axes(velocity_file *v, const model_hints *hints) {
    const char *const fitting = order_with_shape(&v->raster, hints->shape);
    const char *const order = given_order(hints) ? hints->axes : fitting ? fitting : ORDERS[0];
    rename_axes(&v->raster, ORDERS[0], order);
    note_order(v, order, fitting ? "by --shape" : "by custom", hints);
    v->depth_is_assumed = !hints->axes;
}

// The samples in a line and in a plane of a file with this order.
static int64_t line_of(hb_index size, const char *order) {
    return size.at[axis_named(order[2])];
}

static int64_t plane_of(hb_index size, const char *order) {
    return line_of(size, order) * size.at[axis_named(order[1])];
}

static bool suits_records(hb_index size, const char *order, sample_records records) {
    return records.values == hb_nodes(size) || records.values == line_of(size, order) ||
           records.values == plane_of(size, order);
}

static void lay_out(velocity_raster *r, const char *order, sample_records records) {
    int64_t values = 1;
    for (int i = HB_AXES - 1; i >= 0; i--) {
        const hb_axis axis = axis_named(order[i]);
        r->step.at[axis] = values * r->type.bytes + values / records.values * records.gap;
        values *= r->size.at[axis];
    }
}

// In the right order, no samples are as alike as those a line and a plane apart.
static const char *smoothest_order(const velocity_raster *r, const char *usual,
                                   sample_records records) {
    const char *best = usual;
    double least = INFINITY;
    for (int i = -1; i < ORDER_COUNT; i++) {
        const char *const order = i < 0 ? usual : ORDERS[i];
        if (!suits_records(r->size, order, records))
            continue;
        const double jumps = raster_bumpiness(r, line_of(r->size, order)) +
                             raster_bumpiness(r, plane_of(r->size, order));
        if (jumps < least) {
            least = jumps;
            best = order;
        }
    }
    return best;
}

// With x and y the wrong way round, the planes are cut at the wrong places. Planes that are cut too
// short may look smoother just for that, by the ratio of the lengths.
static bool has_clear_planes(const velocity_raster *r, const char *order) {
    static const double CLEARLY = 0.8;
    const int64_t own = plane_of(r->size, order);
    const int64_t other = plane_of(r->size, exchanged(order, 'x', 'y'));
    return own == other || raster_bumpiness(r, own) * fmax((double)other / (double)own, 1) <=
                               CLEARLY * raster_bumpiness(r, other);
}

hb_status settle_cube_order(velocity_file *v, sample_records records, const model_hints *hints,
                            hb_message *message) {
    velocity_raster *const r = &v->raster;
    const char *const order = given_order(hints) ? hints->axes : SECTIONS_ORDER;
    const char *laid = order; // any that suits the records will do to compare the orders
    for (int i = 0; i < ORDER_COUNT && !suits_records(r->size, laid, records); i++)
        laid = ORDERS[i];
    lay_out(r, laid, records);
    note_order(v, order, "by custom", hints);
    v->depth_is_assumed = !hints->axes;
    if (hints->axes && equal(laid, order))
        return HB_OK;
    const char *const smoothest = smoothest_order(r, order, records);
    if (hints->axes)
        return REFUSE(message,
                      "with this --shape, the records of '%s' are neither lines nor planes of "
                      "--axes %s; they would suit --axes %s, for one",
                      r->path, order, smoothest);
    if (equal(smoothest, order) && has_clear_planes(r, order))
        return HB_OK;
    // Beds make a cube rough in depth, so smoothness is good evidence only for the fastest axis.
    return REFUSE(message,
                  "the order of the axes in '%s' is unclear; check that --shape is NXxNYxNZ, and "
                  "give --axes, which names the slowest first. Its values suggest lines of %" PRId64
                  " samples, as with --axes %s or --axes %s",
                  r->path, line_of(r->size, smoothest), smoothest,
                  exchanged(smoothest, smoothest[0], smoothest[1]));
}

static double trend(const velocity_survey *s, hb_axis axis) {
    return fabs(s->side_means[axis][1] - s->side_means[axis][0]);
}

hb_status check_depth_axis(const velocity_file *v, hb_message *message) {
    static const double ROUNDING = 1e-6;
    const velocity_survey *const s = &v->survey;
    const hb_axis across = trend(s, HB_X) >= trend(s, HB_Y) ? HB_X : HB_Y;
    if (!v->depth_is_assumed || trend(s, across) <= trend(s, HB_Z) + ROUNDING * s->mean)
        return HB_OK;
    const char *const likely = exchanged(v->order, "xy"[across], 'z');
    return REFUSE(message,
                  "the order of the axes in '%s' is unclear: taken as %s, slowest first, its "
                  "velocity changes more along %c than with depth. Give --axes %s or --axes %s if "
                  "that axis is depth, or confirm the order with --axes %s",
                  v->raster.path, v->order, "xy"[across], likely, exchanged(likely, 'x', 'y'),
                  v -> order);
}
