// A model as a table with a row for each sample: its x, its z and its velocity, in any order.
#include "bench/model/formats.h"

#include "bench/model/units.h"
#include "bench/support/summary.h"
#include "bench/text/heading.h"

#include <inttypes.h>
#include <math.h>

enum { X, Z, VELOCITY, ROLES };

// Whole names, without their units; the earlier are preferred.
static const char VELOCITY_NAMES[] = "vp velp pvel pvelocity vpint vint v vel velocity c speed";
static const char OTHER_QUANTITIES[] = "vs vels svel vpvs rho den dens density q qp qs slowness";

// A grid of velocities may be as narrow as this, or as short.
enum { WIDEST_TABLE = 8, FEW_ROWS = 8 };

// In steps: how far the rounding of its digits may have moved a coordinate.
static const double MOST_MISFIT = 0.02;

// The evenly spaced values that a column's lie on.
typedef struct {
    double first, step;
    int64_t count;
} lattice;

static double cell(const number_table *t, int64_t row, int64_t column) {
    return t->values[row * t->columns + column];
}

// Values count as one if they are much closer than the widest gap. Any that is not finite is left
// for place_on to refuse.
static lattice lattice_of(const number_table *t, int64_t column) {
    double *const sorted = allocate((size_t)t->rows, sizeof *sorted);
    for (int64_t row = 0; row < t->rows; row++) {
        const bool usable = fabs(cell(t, row, column)) < 1e15;
        sorted[row] = usable ? cell(t, row, column) : row > 0 ? sorted[0] : 0;
    }
    sort_values(sorted, (size_t)t->rows);
    double widest = 0;
    for (int64_t i = 1; i < t->rows; i++)
        widest = fmax(widest, sorted[i] - sorted[i - 1]);
    int64_t gaps = 0;
    for (int64_t i = 1; i < t->rows; i++)
        gaps += sorted[i] - sorted[i - 1] > MOST_MISFIT * widest;
    return (lattice){sorted[0], gaps ? (sorted[t->rows - 1] - sorted[0]) / (double)gaps : 0,
                     gaps + 1};
}

static bool is_named(const char *name, const char *word) {
    return equal(without_units(name), word);
}

// Of three columns, the name of one coordinate will do: the velocity is then the later of the
// others.
static bool find_named_columns(const number_table *t, int64_t columns[ROLES]) {
    const bool three = t->columns == ROLES;
    const int64_t all = X + Z + VELOCITY;
    if ((int64_t)t->heading.count != t->columns)
        return false;
    const bool z_is_value = three && equal(join(t->heading, ""), "xyz");
    int64_t x = column_with(t->heading, X_WORDS);
    int64_t z = column_with(t->heading, z_is_value ? "y" : Z_WORDS);
    int64_t velocity = column_matching(t->heading, VELOCITY_NAMES, is_named);
    if (three && velocity < 0 && hb_max(x, z) >= 0)
        velocity = hb_min(x, z) >= 0 ? all - x - z : hb_max(x, z) == VELOCITY ? Z : VELOCITY;
    if (three && x < 0 && z >= 0)
        x = all - z - velocity;
    if (three && z < 0 && x >= 0)
        z = all - x - velocity;
    columns[X] = x;
    columns[Z] = z;
    columns[VELOCITY] = velocity;
    return hb_min(hb_min(x, z), velocity) >= 0 && hb_max(hb_max(x, z), velocity) < t->columns &&
           x != z && x != velocity && z != velocity;
}

// The first two columns that together have a value for each row.
static bool find_coordinates(const number_table *t, int64_t columns[ROLES]) {
    int64_t counts[WIDEST_TABLE] = {0};
    for (int64_t second = 0; t->columns <= WIDEST_TABLE && second < t->columns; second++) {
        counts[second] = lattice_of(t, second).count;
        for (int64_t first = 0; first < second; first++)
            if (hb_min(counts[first], counts[second]) > 1 &&
                counts[first] * counts[second] == t->rows) {
                columns[X] = first;
                columns[Z] = second;
                columns[VELOCITY] = X + Z + VELOCITY - first - second;
                return true;
            }
    }
    return false;
}

bool is_point_table(const number_table *table, const model_hints *hints) {
    int64_t columns[ROLES];
    if (find_named_columns(table, columns))
        return true;
    const hb_index shape = hints->shape;
    if (table->columns < ROLES || (shape.x * shape.z == table->rows * table->columns))
        return false;
    if (table->columns == ROLES && table->rows > FEW_ROWS &&
        lattice_of(table, X).first != lattice_of(table, VELOCITY).first)
        return true;
    return find_coordinates(table, columns) &&
           (table->columns == ROLES || table->rows > INT64_C(2) * WIDEST_TABLE);
}

// Gives the place of a row's coordinate on its lattice.
static hb_status place_on(const char *path, const number_table *t, int64_t row, int64_t column,
                          lattice l, int64_t *place, hb_message *message) {
    if (!isfinite(cell(t, row, column)))
        return REFUSE(message, "%s:%d: the coordinate in column %" PRId64 " is %g; give a number",
                      path, t->lines[row], column + 1, cell(t, row, column));
    const double steps = (cell(t, row, column) - l.first) / l.step;
    *place = isfinite(steps) ? llround(steps) : 0;
    if (fabs(steps - (double)*place) <= MOST_MISFIT)
        return HB_OK;
    return REFUSE(message,
                  "%s:%d: the coordinates in column %" PRId64
                  " are not evenly spaced, as at %.12g; "
                  "resample the model onto a regular grid",
                  path, t->lines[row], column + 1, cell(t, row, column));
}

static hb_status fill_grid(velocity_raster *r, const number_table *t, const int64_t columns[ROLES],
                           const lattice along[2], hb_message *message) {
    r->nx = along[X].count;
    r->nz = along[Z].count;
    int64_t *const places = allocate(2 * (size_t)t->rows, sizeof *places);
    for (int64_t row = 0; row < t->rows; row++)
        for (int axis = X; axis <= Z; axis++)
            TRY(place_on(r->path, t, row, columns[axis], along[axis], &places[2 * row + axis],
                         message));
    if (r->nx * r->nz > t->rows)
        return REFUSE(message,
                      "'%s' has %" PRId64 " points of a %" PRId64 "x%" PRId64
                      " grid; add the missing ones",
                      r->path, t->rows, r->nx, r->nz);
    double *const values = allocate((size_t)t->rows, sizeof *values);
    int *const lines = allocate((size_t)t->rows, sizeof *lines);
    for (int64_t row = 0; row < t->rows; row++) {
        const int64_t at = places[2 * row + Z] * r->nx + places[2 * row + X];
        if (lines[at])
            return REFUSE(message, "%s:%d: this is the point of line %d again; give each once",
                          r->path, t->lines[row], lines[at]);
        lines[at] = t->lines[row];
        values[at] = cell(t, row, columns[VELOCITY]);
    }
    r->file =
        (file_mapping){(const unsigned char *)values, (size_t)t->rows * sizeof *values, false};
    r->step_x = sizeof *values;
    r->step_z = r->step_x * r->nx;
    return raster_check_shape(r, message);
}

static hb_status choose_columns(const char *path, const number_table *t, const model_hints *hints,
                                int64_t columns[ROLES], hb_message *message) {
    TRY(check_marks(path, &t->marks, message));
    if (column_with(t->heading, HEIGHT_WORDS) >= 0)
        return REFUSE(
            message,
            "'%s' gives heights, where z is depth; change their sign, and name the column z", path);
    if (find_named_columns(t, columns))
        return HB_OK;
    if (t->columns > ROLES)
        return REFUSE(message,
                      "'%s' looks like a table of points with %" PRId64
                      " columns; name each in a heading, with x, z and vp among them",
                      path, t->columns);
    if (!find_coordinates(t, columns))
        for (int role = 0; role < ROLES; role++) // which will tell what is wrong with them
            columns[role] = role;
    if (hints->axes && equal(hints->axes, "zx")) {
        const int64_t first = columns[X];
        columns[X] = columns[Z];
        columns[Z] = first;
    }
    return HB_OK;
}

// In metres, or 0 if unclear: without a unit, a step below 1 might be km.
static double spacing_of(const char *unit, lattice l) {
    if (unit)
        return l.step * metres_in(unit);
    return l.step >= 1 ? l.step : 0;
}

// A unit that is stated for one coordinate alone, or in a title, holds for both.
static hb_status take_units(velocity_file *v, const number_table *t, const int64_t columns[ROLES],
                            const lattice along[2], hb_message *message) {
    velocity_raster *const r = &v->raster;
    const named_units anywhere = units_in(t->above);
    const char *lengths[2] = {anywhere.length, anywhere.length};
    v->stated_unit = anywhere.velocity;
    for (int role = 0; role < ROLES && (int64_t)t->heading.count == t->columns; role++) {
        const char *const name = t->heading.items[columns[role]];
        const named_units own = units_in(name);
        if (role == VELOCITY && is_one_of(without_units(name), OTHER_QUANTITIES))
            return REFUSE(message,
                          "'%s' has '%.64s' in place of a velocity; give one, in a column named vp",
                          r->path, name);
        if (role != VELOCITY && own.time)
            return REFUSE(message,
                          "'%s' has the time '%.64s' for a coordinate; convert the model to depth",
                          r->path, name);
        if (role == VELOCITY && own.velocity)
            v->stated_unit = own.velocity;
        if (role != VELOCITY && own.length)
            lengths[role] = own.length;
    }
    r->dx = spacing_of(lengths[X], along[X]);
    r->dz = spacing_of(lengths[Z], along[Z]);
    v->in_feet = lengths[Z] && metres_in(lengths[Z]) == metres_in("ft");
    return HB_OK;
}

hb_status read_point_table(velocity_file *v, const number_table *table, const model_hints *hints,
                           hb_message *message) {
    velocity_raster *const r = &v->raster;
    int64_t columns[ROLES];
    const bool named = find_named_columns(table, columns);
    TRY(choose_columns(r->path, table, hints, columns, message));
    const lattice along[2] = {lattice_of(table, columns[X]), lattice_of(table, columns[Z])};
    if (fill_grid(r, table, columns, along, message) != HB_OK) {
        if (!named)
            say_more(message,
                     ". If it is no table of x, z and velocity but a grid, say so with --shape "
                     "3x%" PRId64,
                     table->rows);
        return HB_BAD_INPUT;
    }
    TRY(take_units(v, table, columns, along, message));
    r->first = (hb_point_3d){along[X].first / along[X].step, 0, along[Z].first / along[Z].step};
    v->states_origin = true;
    v->format = "table of points";
    v->orientation =
        format("x, depth and velocity in columns %" PRId64 ", %" PRId64 " and %" PRId64,
               columns[X] + 1, columns[Z] + 1, columns[VELOCITY] + 1);
    if (!named && !hints->axes && changes_more_across(r))
        return REFUSE(
            message,
            "the order of the columns in '%s' is unclear, as its velocity changes more with the "
            "first coordinate than with the second; give --axes zx if depth comes first, or --axes "
            "xz if x does",
            r->path);
    const bool mostly_negative = r->first.z + (double)(r->nz - 1) < -r->first.z;
    if (mostly_negative && mean_of_row(r, 0) > mean_of_row(r, r->nz - 1))
        return REFUSE(message,
                      "'%s' is fastest where z is most negative, as if that were height; z is "
                      "depth, so change its sign",
                      r->path);
    return HB_OK;
}
