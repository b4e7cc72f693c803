// Where a solve's sources and receivers are.
#include "bench/solve/geometry.h"

#include "bench/text/files.h"

#include <math.h>
#include <string.h>

// In cells: what rounding may add to a coordinate.
static const double ROUNDING = 1e-9;

// The share of a coordinate that its printed digits may lose.
static const double PRINTED = 1e-14;

// A source on a free surface makes no waves, so the default one lies this many wavelengths down,
// where its reflection adds to it.
static const double SOURCE_DEPTH = 0.25;

static const double METRES_IN_KM = 1000;

// Sources or receivers as the user gave them, in the model's coordinates.
typedef struct {
    const char *what; // "source" or "receiver"
    points at;
    const char *path; // NULL for those from the command line, whose `file` is empty
    point_file file;
} given_points;

static hb_status read_points(const point_layout *layout, given_points *given, hb_message *message) {
    const char *text = "";
    TRY(read_text(given->path, &text, message));
    TRY(point_file_parse(given->path, text, layout, &given->file, message));
    const size_t axes = strlen(layout->axes);
    given->at =
        (points){allocate(given->file.count, sizeof(hb_point_3d)), given->file.count, axes == 3};
    const double *next = given->file.coordinates;
    for (size_t i = 0; i < given->at.count; i++, next += axes)
        given->at.items[i] = (hb_point_3d){next[0], axes == 3 ? next[1] : 0, next[axes - 1]};
    return HB_OK;
}

static const char *axes_of(const solve_case *c) {
    return case_is_3d(c) ? "xyz" : "xz";
}

// A grid may end a little short of its model, in depth and along y.
static double depth_of(const solve_case *c) {
    return fmin(c->model.depth, c->problem.spacing * (double)(c->problem.nz - 1));
}

static double breadth_of(const solve_case *c) {
    return fmin(c->model.breadth, c->problem.spacing * (double)(c->problem.ny - 1));
}

static double distance_to_side(const solve_case *c, hb_point_3d at) {
    const double along_y = case_is_3d(c) ? fmin(at.y, breadth_of(c) - at.y) : INFINITY;
    return fmin(fmin(fmin(at.x, c->model.width - at.x), along_y), fmin(at.z, depth_of(c) - at.z));
}

// Whether the point stands for nodes that hold u = 0, and for no others.
static bool is_on_fixed_side(const solve_case *c, hb_point_3d at) {
    const double margin = (case_is_compact(c) ? ROUNDING : 0.5) * c->problem.spacing;
    if (c->model.boundary == HB_DIRICHLET)
        return distance_to_side(c, at) <= margin;
    return c->problem.free_surface && at.z <= margin;
}

static hb_point_3d from_first_node(const solve_case *c, hb_point_3d named) {
    const hb_point_3d first = c->file.origin;
    return (hb_point_3d){named.x - first.x, named.y - first.y, named.z - first.z};
}

static bool is_inside(const solve_case *c, hb_point_3d named) {
    const hb_point_3d first = c->file.origin;
    const hb_point_3d at = from_first_node(c, named);
    const double slack =
        ROUNDING * c->problem.spacing + PRINTED * (fabs(first.x) + fabs(first.y) + fabs(first.z));
    return isfinite(at.x + at.y + at.z) && distance_to_side(c, at) >= -slack;
}

// Whether points without a unit would all be in the model if they were kilometres. A line's x often
// is while its depths are metres, but small depths alone are usual and show nothing.
static bool may_be_kilometres(const solve_case *c, const given_points *given) {
    bool fits = true;
    bool fits_across = true;
    bool has_x = false;
    bool has_z = false;
    for (const hb_point_3d *at = given->at.items; at < given->at.items + given->at.count; at++) {
        const double x = METRES_IN_KM * at->x;
        const double y = METRES_IN_KM * at->y;
        fits = fits && is_inside(c, (hb_point_3d){x, y, METRES_IN_KM * at->z});
        fits_across = fits_across && is_inside(c, (hb_point_3d){x, y, at->z});
        has_x = has_x || at->x != 0;
        has_z = has_z || at->z != 0;
    }
    return !given->file.states_unit && ((fits && has_z) || (fits_across && has_x));
}

static const char *unit_advice(const given_points *given) {
    return given->path ? "give their unit in a heading, as in x(km) z(km) or x(m) z(m)"
                       : "give them in metres";
}

static hb_status refuse_point(const solve_case *c, const given_points *given, size_t i,
                              hb_message *message) {
    const hb_point_3d named = given->at.items[i];
    const hb_point_3d first = c->file.origin;
    const hb_point_3d last =
        case_coordinates(c, (hb_point_3d){c->model.width, breadth_of(c), depth_of(c)});
    say(message, "%sthe %s at %s is ",
        given->path ? format("%s:%d: ", given->path, given->file.lines[i]) : "", given->what,
        case_point_text(c, named));
    if (is_inside(c, named))
        say_more(message, "on the %s, where u is fixed; move it %g inside",
                 c->problem.free_surface ? "free surface" : "Dirichlet boundary",
                 c->problem.spacing);
    else
        say_more(
            message, "outside the domain; keep X from %.15g to %.15g%s and Z from %.15g to %.15g%s",
            first.x, last.x,
            case_is_3d(c) ? format(", Y from %.15g to %.15g", first.y, last.y) : "", first.z,
            last.z,
            c->file.states_origin ? format(", or count from the top left sample with --origin %s",
                                           case_point_text(c, (hb_point_3d){0}))
                                  : "");
    if (may_be_kilometres(c, given))
        say_more(message, ". If the %ss are in kilometres, %s", given->what, unit_advice(given));
    else if (named.z < first.z && is_inside(c, (hb_point_3d){named.x, named.y, -named.z}))
        say_more(message, "%s", ". Z is depth, so change its sign if it is an elevation");
    if (given->file.warnings.count > 0) // which may be the cause
        say_more(message, ". Note that %s", given->file.warnings.items[0]);
    return HB_BAD_INPUT;
}

// Takes points from the model's coordinates onto the grid.
static hb_status place_on_grid(solve_case *c, const given_points *given, points *placed,
                               hb_message *message) {
    *placed =
        (points){allocate(given->at.count, sizeof(hb_point_3d)), given->at.count, given->at.have_y};
    for (size_t i = 0; i < given->at.count; i++) {
        const hb_point_3d at = from_first_node(c, given->at.items[i]);
        if (!is_inside(c, given->at.items[i]) ||
            (equal(given->what, "source") && is_on_fixed_side(c, at)))
            return refuse_point(c, given, i, message);
        placed->items[i] =
            (hb_point_3d){fmin(fmax(at.x, 0), c->model.width), fmin(fmax(at.y, 0), breadth_of(c)),
                          fmin(fmax(at.z, 0), depth_of(c))};
    }
    for (size_t i = 0; i < given->file.warnings.count; i++) // one file may serve twice
        list_intern(&c->point_warnings, given->file.warnings.items[i]);
    if (may_be_kilometres(c, given))
        list_add(&c->point_warnings,
                 format("the %ss%s all lie within a thousandth of the model's extent from x = 0, "
                        "as if they were in kilometres, but are read as metres; %s",
                        given->what, given->path ? format(" in '%s'", given->path) : "",
                        unit_advice(given)));
    return HB_OK;
}

static hb_point_3d default_source(const solve_case *c) {
    hb_point_3d source = c->model.source;
    if (c->problem.free_surface && source.z == 0)
        source.z = fmin(fmax(SOURCE_DEPTH * case_ppw(c), 1) * c->problem.spacing, depth_of(c) / 2);
    return source;
}

static hb_status place_sources(solve_case *c, given_points *given, hb_message *message) {
    solve_settings *const s = &c->settings;
    if (s->source_file && s->sources.count > 0)
        return REFUSE(message, "--source and --sources both give the sources; use only one");
    if (!s->source_file && s->sources.count == 0) {
        s->sources = (points){allocate(1, sizeof(hb_point_3d)), 1, case_is_3d(c)};
        s->sources.items[0] = case_coordinates(c, default_source(c));
    }
    if (!s->source_file && s->sources.have_y != case_is_3d(c))
        return REFUSE(message, "the problem is %dD; give --source as %s", s->dim,
                      case_is_3d(c) ? "X,Y,Z" : "X,Z");
    *given = (given_points){"source", s->sources, s->source_file, {.plane = NAN}};
    if (s->source_file)
        TRY(read_points(&(point_layout){axes_of(c), true, "--source-columns", s->source_columns},
                        given, message));
    c->source_labels = given->file.labels;
    return place_on_grid(c, given, &c->sources, message);
}

static hb_status place_receivers(solve_case *c, double source_plane, hb_message *message) {
    const solve_settings *const s = &c->settings;
    given_points given = {"receiver", .path = s->receiver_file};
    TRY(read_points(&(point_layout){axes_of(c), false, "--receiver-columns", s->receiver_columns},
                    &given, message));
    c->receiver_labels = given.file.labels;
    TRY(place_on_grid(c, &given, &c->receivers, message));
    if (fabs(given.file.plane - source_plane) > 0) // which is false if either has none
        list_add(&c->point_warnings,
                 format("the sources have y = %.15g and the receivers y = %.15g, but the model is "
                        "2D, so they are taken to lie in one plane",
                        source_plane, given.file.plane));
    size_t fixed = 0;
    for (size_t i = 0; i < c->receivers.count; i++)
        fixed += is_on_fixed_side(c, c->receivers.items[i]);
    if (fixed > 0)
        list_add(&c->point_warnings, format("%zu of the receivers lie where u is fixed, and record "
                                            "zero; move them %g inside",
                                            fixed, c->problem.spacing));
    return HB_OK;
}

hb_status place_points(solve_case *c, hb_message *message) {
    const solve_settings *const s = &c->settings;
    if (s->source_columns && !s->source_file)
        return REFUSE(message, "--source-columns describes a file; give --sources FILE too");
    if (s->receiver_columns && !s->receiver_file)
        return REFUSE(message, "--receiver-columns describes a file; give --receivers FILE too");
    if (c->model.forcing &&
        (s->sources.count > 0 || s->source_file || s->receiver_file || s->reference_ppw != 0))
        return REFUSE(message,
                      "--problem %s has its own right-hand side; leave out --source, --sources, "
                      "--receivers and --reference-ppw",
                      c->model.name);
    if (c->model.forcing)
        return HB_OK;
    given_points sources;
    TRY(place_sources(c, &sources, message));
    return s->receiver_file ? place_receivers(c, sources.file.plane, message) : HB_OK;
}
