// Where a solve's sources and receivers are.
#include "bench/solve/geometry.h"

#include "bench/model/units.h"
#include "bench/text/files.h"
#include "bench/text/heading.h"
#include "bench/text/number_table.h"

#include <inttypes.h>
#include <math.h>

// In cells: what rounding may add to a coordinate.
static const double ROUNDING = 1e-9;

// The share of a coordinate that its printed digits may lose.
static const double PRINTED = 1e-14;

// A source on a free surface makes no waves, so the default one lies this many wavelengths down,
// where its reflection adds to it.
static const double SOURCE_DEPTH = 0.25;

// Two columns are x and z, unless the heading has them the other way round. More need a name each.
static bool find_columns(const number_table *table, int64_t *x, int64_t *z) {
    *x = column_with(table->heading, X_WORDS);
    *z = column_with(table->heading, "z depth tvd");
    const bool named = *x >= 0 && *z >= 0 && *x != *z;
    if (table->columns != 2)
        return named && (int64_t)table->heading.count == table->columns;
    *x = named ? *z < *x : table->heading.count == 2 && (*z == 0 || *x == 1) && *x != *z;
    *z = 1 - *x;
    return true;
}

hb_status points_parse(const char *path, const char *text, points *all, list *origins,
                       hb_message *message) {
    number_table table;
    TRY(number_table_parse(path, text, "each line holds a point's x and z", &table, message));
    if (table.rows == 0)
        return REFUSE(message, "'%s' holds no points; write x and z on a line for each", path);
    int64_t x = 0;
    int64_t z = 0;
    if (!find_columns(&table, &x, &z))
        return REFUSE(message,
                      "%s:%d: %" PRId64 " values, where a point has two; write x and z alone, or "
                      "name every column in a heading",
                      path, table.lines[0], table.columns);
    if (table.doubtful)
        return REFUSE(message,
                      "%s:%d: the mark in '%s' may stand for thousands or for decimals; drop it, "
                      "or give other than three decimals",
                      path, table.doubtful_line, table.doubtful);
    const char *const unit = units_in(join(table.heading, " ")).length;
    if (unit && metres_in(unit) != 1)
        return REFUSE(message, "the heading of '%s' says %s; give the points in metres", path,
                      unit);
    *all = (points){allocate((size_t)table.rows, sizeof(hb_point)), (size_t)table.rows};
    *origins = (list){0};
    for (int64_t i = 0; i < table.rows; i++) {
        const double *const row = &table.values[table.columns * i];
        all->items[i] = (hb_point){row[x], row[z]};
        list_add(origins, format("%s:%d", path, table.lines[i]));
    }
    return HB_OK;
}

static hb_status points_read(const char *path, points *all, list *origins, hb_message *message) {
    const char *text = "";
    TRY(read_text(path, &text, message));
    return points_parse(path, text, all, origins, message);
}

// A grid may end a little above its model.
static double depth_of(const plan *p) {
    return fmin(p->model.depth, p->problem.spacing * (double)(p->problem.nz - 1));
}

static double distance_to_side(const plan *p, hb_point at) {
    return fmin(fmin(at.x, p->model.width - at.x), fmin(at.z, depth_of(p) - at.z));
}

// Whether the point stands for nodes that hold u = 0, and for no others.
static bool is_on_fixed_side(const plan *p, hb_point at) {
    const double reach = (plan_is_compact(p) ? ROUNDING : 0.5) * p->problem.spacing;
    if (p->model.boundary == HB_DIRICHLET)
        return distance_to_side(p, at) <= reach;
    return p->problem.free_surface && at.z <= reach;
}

// Takes points from the model's coordinates onto the grid. `origins` is empty for those from the
// command line.
static hb_status place_on_grid(const plan *p, points given, list origins, const char *what,
                               points *placed, hb_message *message) {
    const hb_point first = p->file.origin;
    const hb_point last = plan_coordinates(p, (hb_point){p->model.width, depth_of(p)});
    const double slack = ROUNDING * p->problem.spacing + PRINTED * (fabs(first.x) + fabs(first.z));
    *placed = (points){allocate(given.count, sizeof(hb_point)), given.count};
    for (size_t i = 0; i < given.count; i++) {
        const hb_point named = given.items[i];
        const hb_point at = {named.x - first.x, named.z - first.z};
        const char *const where = origins.count ? format("%s: ", origins.items[i]) : "";
        if (!isfinite(at.x + at.z) || distance_to_side(p, at) < -slack)
            return REFUSE(message,
                          "%sthe %s at %.15g,%.15g is outside the domain; keep X from %.15g to "
                          "%.15g and Z from %.15g to %.15g%s",
                          where, what, named.x, named.z, first.x, last.x, first.z, last.z,
                          p->file.states_origin
                              ? ", or count from the top left sample with --origin 0,0"
                              : "");
        if (equal(what, "source") && is_on_fixed_side(p, at))
            return REFUSE(
                message,
                "%sthe source at %.15g,%.15g is on the %s, where u is fixed; move it %g inside",
                where, named.x, named.z,
                p->problem.free_surface ? "free surface" : "Dirichlet boundary",
                p->problem.spacing);
        placed->items[i] =
            (hb_point){fmin(fmax(at.x, 0), p->model.width), fmin(fmax(at.z, 0), depth_of(p))};
    }
    return HB_OK;
}

static hb_point default_source(const plan *p) {
    hb_point source = p->model.source;
    if (p->problem.free_surface && source.z == 0)
        source.z = fmin(fmax(SOURCE_DEPTH * plan_ppw(p), 1) * p->problem.spacing, depth_of(p) / 2);
    return source;
}

static hb_status place_sources(plan *p, hb_message *message) {
    solve_settings *const s = &p->settings;
    list origins = {0};
    if (s->source_file && s->sources.count > 0)
        return REFUSE(message, "--source and --sources both give the sources; use only one");
    if (!s->source_file && s->sources.count == 0) {
        s->sources = (points){allocate(1, sizeof(hb_point)), 1};
        s->sources.items[0] = plan_coordinates(p, default_source(p));
    }
    points given = s->sources;
    if (s->source_file)
        TRY(points_read(s->source_file, &given, &origins, message));
    return place_on_grid(p, given, origins, "source", &p->sources, message);
}

hb_status place_points(plan *p, hb_message *message) {
    const solve_settings *const s = &p->settings;
    if (p->model.forcing &&
        (s->sources.count > 0 || s->source_file || s->receiver_file || s->reference_ppw != 0))
        return REFUSE(message,
                      "--problem %s has its own right-hand side; leave out --source, --sources, "
                      "--receivers and --reference-ppw",
                      p->model.name);
    if (p->model.forcing)
        return HB_OK;
    TRY(place_sources(p, message));
    if (!s->receiver_file)
        return HB_OK;
    list origins;
    points given;
    TRY(points_read(s->receiver_file, &given, &origins, message));
    return place_on_grid(p, given, origins, "receiver", &p->receivers, message);
}

const char *receiver_warning(const plan *p) {
    size_t count = 0;
    for (size_t i = 0; i < p->receivers.count; i++)
        count += is_on_fixed_side(p, p->receivers.items[i]);
    if (count == 0)
        return NULL;
    return format("%zu of the receivers lie where u is fixed, and record zero; move them %g inside",
                  count, p->problem.spacing);
}
