// Reading a user's velocity model: settling what the file leaves open, and checking the rest.
#include "bench/model/velocity_reader.h"

#include "bench/model/formats.h"
#include "bench/model/units.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const axis_orders[] = {"zx", "xz", "zyx", "zxy", "yxz", "xyz", "yzx", "xzy", NULL};
const char *const velocity_units[] = {"m/s",  "km/s",  "ft/s",   "s/m",
                                      "s/km", "s2/m2", "s2/km2", NULL};

// Numbers up to this are km/s.
static const double FASTEST_KM_S = 20;

// In m/s. Nearly every model has something as fast as water or soft tissue. Slownesses, their
// squares and quality factors, taken for velocities, come to less than the first; ft/s to more than
// the second.
static const double LEAST_FASTEST = 1200, FASTEST_M_S = 9000;

// Less is possible in loose soil, but more likely something else.
static const double SUSPECT_SLOWEST = 100;

// A model looks upside down if its top is so much faster than its bottom.
static const double INVERSION = 1.2;

// The share by which a velocity may be off after it was stored as an IEEE or IBM float, or
// converted to another unit and printed with six digits.
static const double VELOCITY_ROUNDING = 2e-6;

// Whether the text is a usual spacing with a decimal comma, such as 12,5 or 6,25. Those divide 150
// m.
static bool may_be_one_number(const char *text) {
    double value = 0;
    return strchr(text, ',') && parse_number(replaced(text, ",", "."), &value) &&
           value != floor(value) && fmod(150, value) == 0;
}

static bool is_spacing(double metres) {
    return metres > 1e-9 && metres <= 1e9;
}

// Of two values, the first holds for both x and y.
static hb_status parse_spacing(velocity_raster *r, const char *given, hb_message *message) {
    const list parts = split(given, strpbrk(given, "xX") ? "xX" : ",");
    bool valid = parts.count >= 1 && parts.count <= HB_AXES;
    for (hb_axis axis = HB_X; valid && axis < HB_AXES; axis++) {
        const size_t i = axis == HB_Z ? parts.count - 1 : parts.count == HB_AXES ? axis : 0;
        valid = parse_number(parts.items[i], &r->spacing[axis]) && is_spacing(r->spacing[axis]);
    }
    if (!valid)
        return REFUSE(message,
                      "--spacing needs metres, as in 10, or 12.5,4 for x and z, or 25,25,10 for x, "
                      "y and z; not '%.64s'",
                      given);
    if (may_be_one_number(given))
        return REFUSE(message, "--spacing %s may be one number or two; write %s or %s", given,
                      replaced(given, ",", "."), replaced(given, ",", "x"));
    if (parts.count == HB_AXES && !raster_is_3d(r))
        return REFUSE(message, "'%s' is a 2D model; give --spacing as H or DX,DZ", r->path);
    return HB_OK;
}

static hb_status settle_spacing(velocity_raster *r, const char *given, hb_message *message) {
    if (given)
        return parse_spacing(r, given, message);
    if (!raster_is_3d(r))
        r->dy = r->dx;
    if (is_spacing(r->dx) && is_spacing(r->dy) && is_spacing(r->dz))
        return HB_OK;
    return REFUSE(message,
                  "'%s' does not say how many metres lie between its samples; give --spacing H, "
                  "or --spacing %s",
                  r->path, raster_is_3d(r) ? "DX,DY,DZ" : "DX,DZ");
}

// Without the noise that counting in samples has left in its last digits.
static double tidied(double coordinate) {
    return strtod(format("%.13g", coordinate), NULL) + 0.0;
}

static const char *origin_text(const velocity_file *v) {
    return format("%.15g,%s%.15g", v->origin.x,
                  raster_is_3d(&v->raster) ? format("%.15g,", v->origin.y) : "", v->origin.z);
}

// `stated` has the file's own spacing, which is 0 where its unit is unclear.
static hb_status settle_origin(velocity_file *v, const velocity_raster *stated, points given,
                               hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (given.count > 1)
        return REFUSE(message, "--origin is one point, that of the top left sample; give it once");
    if (given.count && given.have_y != raster_is_3d(r))
        return REFUSE(message, "'%s' is a %dD model; give --origin as %s", r->path,
                      hb_dimensions(r->size), raster_is_3d(r) ? "X,Y,Z" : "X,Z");
    double at[HB_AXES];
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        at[axis] =
            tidied(r->first_along[axis] * (stated->spacing[axis] > 0 ? stated : r)->spacing[axis]);
    v->origin = given.count ? given.items[0] : (hb_point_3d){at[HB_X], at[HB_Y], at[HB_Z]};
    v->states_origin = v->states_origin && given.count == 0;
    r->first = (hb_point_3d){v->origin.x / r->dx, v->origin.y / r->dy, v->origin.z / r->dz};
    if (fabs(r->first.x) < 1e9 && fabs(r->first.y) < 1e9 && fabs(r->first.z) < 1e9)
        return HB_OK;
    return REFUSE(message,
                  "the origin of '%s', %s, is too far out for its spacing; give --origin %s",
                  r->path, origin_text(v), raster_is_3d(r) ? "0,0,0" : "0,0");
}

hb_status velocity_file_describe(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    r->ny = 1;
    TRY(read_any_format(v, hints, message));
    if (hints->axes && (int)strlen(hints->axes) != hb_dimensions(r->size))
        return REFUSE(message, "'%s' is a %dD model; give --axes as %s", r->path,
                      hb_dimensions(r->size),
                      raster_is_3d(r) ? "three letters, such as zyx" : "zx or xz");
    if (hints->shape.x && !same_size(hints->shape, r->size))
        return REFUSE(message,
                      "'%s' holds %s samples, not the %s of --shape; correct that, or leave it out",
                      r->path, size_text(r->size), size_text(hints->shape));
    const velocity_raster stated = *r;
    TRY(settle_spacing(r, hints->spacing, message));
    return settle_origin(v, &stated, hints->origin, message);
}

// A header that has been moved still names its data's old place, so look beside it too.
static hb_status open_data(velocity_file *v, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const char *const slash = strrchr(v->data_name, '/');
    const char *const beside =
        format("%s/%s", folder_of(r->path), slash ? slash + 1 : v->data_name);
    const char *const named =
        *v->data_name == '/' ? v->data_name : format("%s/%s", folder_of(r->path), v->data_name);
    mapping_close(&r->file);
    r->path = file_exists(named) || !file_exists(beside) ? named : beside;
    TRY(mapping_open(r->path, &r->file, message));
    return raster_check_length(r, message);
}

hb_status velocity_file_open(const char *path, const model_hints *hints, velocity_file *v,
                             hb_message *message) {
    *v = (velocity_file){.raster = {.path = path, .to_m_s = 1}};
    TRY(mapping_open(path, &v->raster.file, message));
    TRY(velocity_file_describe(v, hints, message));
    return v->data_name ? open_data(v, message) : HB_OK;
}

static hb_status refuse_code(const velocity_file *v, hb_message *message) {
    enum { IBM = 1, IEEE = 5 };
    const bool is_ibm = v->sample_code == IBM;
    return REFUSE(
        message,
        "by its format code %d, '%s' has %s floats from %g to %g, but as %s floats they would "
        "be usual velocities; set the code, in bytes 3225-3226, to %d, or if it is right give "
        "--units",
        v->sample_code, v->raster.path, is_ibm ? "IBM" : "IEEE", v->survey.least,
        v->survey.greatest, is_ibm ? "IEEE" : "IBM", is_ibm ? IEEE : IBM);
}

// Of the file's own numbers, with the factor to m/s that its header or their size suggests.
static hb_status check_plausible(const velocity_file *v, double factor, bool stated,
                                 hb_message *message) {
    const velocity_survey *const s = &v->survey;
    const char *const path = v->raster.path;
    const double fastest = factor * s->greatest;
    if (v->other_code_fits && (fastest < LEAST_FASTEST || fastest > FASTEST_M_S))
        return refuse_code(v, message);
    // Velocities under a slowness's name would come out as slow as soil, so these must be rock's.
    if (v->raster.holds != OF_VELOCITY && (fastest < LEAST_FASTEST || fastest > FASTEST_M_S))
        return REFUSE(message,
                      "if '%s' holds slownesses, in %.32s, its velocities run from %g to %g m/s, "
                      "unlike those of water or rock; give --units with the right unit",
                      path, v->units, factor * s->least, fastest);
    if (stated && (fastest < SUSPECT_SLOWEST || fastest > 1000 * FASTEST_KM_S))
        return REFUSE(message,
                      "the values in '%s' run from %g to %g, which does not suit the unit that it "
                      "states, %.32s; give --units with m/s, km/s or ft/s",
                      path, s->least, s->greatest, v->stated_unit);
    if (stated)
        return HB_OK;
    if (v->stated_unit)
        return REFUSE(message,
                      "'%s' has the unit '%.32s', which is no velocity's; if it does hold "
                      "velocities, give --units with m/s, km/s or ft/s",
                      path, v->stated_unit);
    if (v->in_feet)
        return REFUSE(message,
                      "'%s' has its lengths in feet, but no unit of velocity; give --units with "
                      "ft/s, m/s or km/s",
                      path);
    if (fastest < LEAST_FASTEST)
        return REFUSE(
            message,
            "the values in '%s' run from %g to %g, too slow for water or rock in any "
            "unit. If they are velocities, give --units %s; if slownesses or their squares, "
            "--units with s/m, s/km, s2/m2 or s2/km2",
            path, s->least, s->greatest, factor > 1 ? "km/s" : "m/s");
    if (factor == 1 && (fastest > FASTEST_M_S || s->least <= FASTEST_KM_S))
        return REFUSE(message,
                      "the velocities in '%s' run from %g to %g, which leaves their units unclear; "
                      "give --units with m/s, km/s or ft/s",
                      path, s->least, s->greatest);
    return HB_OK;
}

static void add_warnings(velocity_file *v, const model_hints *hints) {
    const double top = v->survey.side_means[HB_Z][0];
    const double bottom = v->survey.side_means[HB_Z][1];
    if (top > INVERSION * bottom)
        list_add(
            &v->warnings,
            format(
                "the model looks upside down, with %.0f m/s at its top and %.0f m/s at its bottom; "
                "z is depth, and its first samples must be the shallowest",
                top, bottom));
    if (!hints->units && v->survey.least < SUSPECT_SLOWEST)
        list_add(&v->warnings,
                 format("the model is as slow as %g m/s; check that it holds velocities alone",
                        v->survey.least));
}

static double to_five_digits(double velocity) {
    return strtod(format("%.5g", velocity), NULL);
}

static bool is_nearly_round(double velocity) {
    return fabs(to_five_digits(velocity) - velocity) <= VELOCITY_ROUNDING * velocity;
}

// 1500 for 1499.9999, since limits and grids are often met exactly by round velocities.
static double as_meant(double velocity) {
    return is_nearly_round(velocity) ? to_five_digits(velocity) : velocity;
}

hb_status velocity_file_survey(velocity_file *v, const model_hints *hints, MPI_Comm comm,
                               hb_message *message) {
    velocity_survey *const s = &v->survey;
    const bool states_unit = v->stated_unit && sample_unit_of(v->stated_unit).to_m_s > 0;
    const char *const known = hints->units  ? hints->units
                              : states_unit ? v->stated_unit
                                            : v->usual_unit;
    v->raster.holds = known ? sample_unit_of(known).holds : OF_VELOCITY;
    TRY(agree(comm, check_trace_numbers(v, comm, message), message));
    TRY(raster_survey_all(&v->raster, comm, s, message));
    TRY(check_depth_axis(v, message));
    const velocity_survey stored = *s;
    s->least = as_meant(stored.least);
    s->greatest = as_meant(stored.greatest);
    v->units = known                         ? join(split(known, "()[]"), "")
               : s->greatest <= FASTEST_KM_S ? "km/s"
                                             : "m/s";
    v->units_source = hints->units  ? "--units"
                      : states_unit ? "the file"
                      : known       ? "the custom of such files"
                                    : "their size";
    const double c = v->raster.to_m_s = sample_unit_of(known ? known : v->units).to_m_s;
    if (!hints->units)
        TRY(check_plausible(v, c, known != NULL, message));
    s->least = as_meant(c * stored.least);
    s->greatest = as_meant(c * stored.greatest);
    s->mean *= c;
    s->mean_inverse_cube /= c * c * c;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int side = 0; side < 2; side++) {
            s->side_means[axis][side] *= c;
            s->side_greatest[axis][side] *= c;
        }
    add_warnings(v, hints);
    return HB_OK;
}

// One that is not round, such as 4000/3, is taken at the top of its rounding error.
double velocity_file_slowest(const velocity_file *v) {
    const double least = v->survey.least;
    return is_nearly_round(least) ? least : least * (1 + VELOCITY_ROUNDING);
}

const char *velocity_file_summary(const velocity_file *v) {
    const velocity_raster *const r = &v->raster;
    const bool assumed =
        !v->states_origin && v->origin.x == 0 && v->origin.y == 0 && v->origin.z == 0;
    const bool converted = r->to_m_s != 1 || r->holds != OF_VELOCITY;
    return format("%s: %s samples (x by %sz), %g x %s%g m apart; %g to %g m/s, mean %.6g%s\n"
                  "read with %s; %s in %s, by %s; top left sample at %s%s",
                  v->format, size_text(r->size), raster_is_3d(r) ? "y by " : "", r->dx,
                  raster_is_3d(r) ? format("%g x ", r->dy) : "", r->dz, v->survey.least,
                  v->survey.greatest, v->survey.mean,
                  converted ? format(", converted from %s", v->units) : "", v->orientation,
                  r->holds == OF_VELOCITY ? "velocities" : quantity_name(r->holds), v->units,
                  v->units_source, origin_text(v),
                  v->states_origin ? ", by the file"
                  : assumed        ? ""
                                   : ", by --origin");
}
