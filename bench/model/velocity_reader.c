// Reading a user's velocity model: settling what the file leaves open, and checking the rest.
#include "bench/model/velocity_reader.h"

#include "bench/model/formats.h"
#include "bench/model/units.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const axis_orders[] = {"zx", "xz", NULL};
const char *const velocity_units[] = {"m/s", "km/s", "ft/s", NULL};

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

static hb_status settle_spacing(velocity_raster *r, const char *given, hb_message *message) {
    if (given) {
        const list parts = split(given, "xX");
        if (parts.count < 1 || parts.count > 2 || !parse_number(parts.items[0], &r->dx) ||
            !parse_number(parts.items[parts.count - 1], &r->dz) || !(fmin(r->dx, r->dz) > 1e-9) ||
            fmax(r->dx, r->dz) > 1e9)
            return REFUSE(message,
                          "--spacing needs metres, as in 10, or 12.5x4 for x and z, not '%.64s'",
                          given);
    }
    if (fmin(r->dx, r->dz) > 1e-9 && fmax(r->dx, r->dz) <= 1e9)
        return HB_OK;
    return REFUSE(message,
                  "'%s' does not say how many metres lie between its samples; give --spacing M, "
                  "or --spacing DXxDZ",
                  r->path);
}

// Without the noise that counting in samples has left in its last digits.
static double tidied(double coordinate) {
    return strtod(format("%.13g", coordinate), NULL) + 0.0;
}

static hb_status settle_origin(velocity_file *v, hb_point stated_steps, points given,
                               hb_message *message) {
    velocity_raster *const r = &v->raster;
    if (given.count > 1)
        return REFUSE(message, "--origin is one point, that of the top left sample; give it once");
    const double dx = stated_steps.x > 0 ? stated_steps.x : r->dx;
    const double dz = stated_steps.z > 0 ? stated_steps.z : r->dz;
    v->origin = given.count ? (hb_point){given.items[0].x, given.items[0].z}
                            : (hb_point){tidied(r->first.x * dx), tidied(r->first.z * dz)};
    v->states_origin = v->states_origin && given.count == 0;
    r->first = (hb_point){v->origin.x / r->dx, v->origin.z / r->dz};
    if (fabs(r->first.x) < 1e9 && fabs(r->first.z) < 1e9)
        return HB_OK;
    return REFUSE(message,
                  "the origin of '%s', %g,%g, is too far out for its spacing; give --origin 0,0",
                  r->path, v->origin.x, v->origin.z);
}

hb_status velocity_file_describe(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    TRY(read_any_format(v, hints, message));
    if (hints->shape.x && (hints->shape.x != r->nx || hints->shape.z != r->nz))
        return REFUSE(message,
                      "'%s' holds %" PRId64 "x%" PRId64 " samples, not the %" PRId64 "x%" PRId64
                      " of --shape; correct that, or leave it out",
                      r->path, r->nx, r->nz, hints->shape.x, hints->shape.z);
    const hb_point stated_steps = {r->dx, r->dz}; // 0 where the file's unit is unclear
    TRY(settle_spacing(r, hints->spacing, message));
    return settle_origin(v, stated_steps, hints->origin, message);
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
    if (v->stated_unit && is_slowness(v->stated_unit))
        return REFUSE(message,
                      "'%s' holds slownesses, in %.32s; convert them to velocities, or if they "
                      "are, give --units",
                      path, v->stated_unit);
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
        return REFUSE(message,
                      "the values in '%s' run from %g to %g, too slow for water or rock in any "
                      "unit. Slowness, its square or Q must be converted; if they are velocities, "
                      "give --units %s",
                      path, s->least, s->greatest, factor > 1 ? "km/s" : "m/s");
    if (factor == 1 && (fastest > FASTEST_M_S || s->least <= FASTEST_KM_S))
        return REFUSE(message,
                      "the velocities in '%s' run from %g to %g, which leaves their units unclear; "
                      "give --units with m/s, km/s or ft/s",
                      path, s->least, s->greatest);
    return HB_OK;
}

static void add_warnings(velocity_file *v, const model_hints *hints) {
    const velocity_raster *const r = &v->raster;
    const double top = r->to_m_s * mean_of_row(r, 0);
    const double bottom = r->to_m_s * mean_of_row(r, r->nz - 1);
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
    TRY(raster_survey_all(&v->raster, comm, s, message));
    const velocity_survey stored = *s;
    s->least = as_meant(stored.least);
    s->greatest = as_meant(stored.greatest);
    const char *units = hints->units;
    const char *source = "--units";
    if (!units) {
        const bool stated = v->stated_unit && m_s_in(v->stated_unit) > 0;
        units = stated                        ? join(split(v->stated_unit, "()[]"), "")
                : s->greatest <= FASTEST_KM_S ? "km/s"
                                              : "m/s";
        source = stated ? "the file" : "their size";
        TRY(check_plausible(v, m_s_in(units), stated, message));
    }
    v->units = units;
    v->units_source = source;
    const double c = v->raster.to_m_s = m_s_in(units);
    *s = (velocity_survey){as_meant(c * stored.least), as_meant(c * stored.greatest), c * s->mean,
                           s->mean_inverse_cube / (c * c * c)};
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
    const bool assumed = !v->states_origin && v->origin.x == 0 && v->origin.z == 0;
    return format("%s: %" PRId64 "x%" PRId64
                  " samples (x by z), %g x %g m apart; %g to %g m/s, mean %.6g%s\n"
                  "read with %s; velocities in %s, by %s; top left sample at %.15g,%.15g%s",
                  v->format, r->nx, r->nz, r->dx, r->dz, v->survey.least, v->survey.greatest,
                  v->survey.mean, r->to_m_s == 1 ? "" : format(", converted from %s", v->units),
                  v->orientation, v->units, v->units_source, v->origin.x, v->origin.z,
                  v->states_origin ? ", by the file"
                  : assumed        ? ""
                                   : ", by --origin");
}
