// A user's velocity model: choosing the reader, and settling what the file leaves open.
#include "bench/model/velocity_file.h"

#include "bench/text/files.h"
#include "bench/text/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

const char *const axis_orders[] = {"zx", "xz", NULL};
const char *const velocity_units[] = {"m/s", "km/s", "ft/s", NULL};

// What a model's greatest velocity can be without a doubt about its units.
static const double FASTEST_KM_S = 20;
static const double SLOWEST_M_S = 100;
static const double FASTEST_M_S = 9000;

void transpose(velocity_raster *r) {
    const velocity_raster old = *r;
    r->nx = old.nz;
    r->nz = old.nx;
    r->dx = old.dz;
    r->dz = old.dx;
    r->step_x = old.step_z;
    r->step_z = old.step_x;
}

// How much the mean velocity changes from one side to the opposite one.
static double trend(const velocity_raster *r, bool down) {
    const int64_t count = down ? r->nx : r->nz;
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += down ? raster_sample(r, i, r->nz - 1) - raster_sample(r, i, 0)
                    : raster_sample(r, r->nx - 1, i) - raster_sample(r, 0, i);
    return fabs(sum) / (double)count;
}

hb_status settle_axes(velocity_raster *r, const model_hints *hints, hb_message *message) {
    const bool shape_tells = hints->shape.nx && r->nx != r->nz;
    const bool turned =
        hints->axes ? equal(hints->axes, "xz") : shape_tells && hints->shape.nx == r->nz;
    if (turned)
        transpose(r);
    if (hints->axes || (shape_tells && !turned) || !(trend(r, false) > trend(r, true)))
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
        " with a row for each "
        "x, or --axes zx if it has a row for each depth",
        r->path, r->nz, r->nx);
}

static hb_status read_npy(velocity_file *v, const model_hints *hints, hb_message *message) {
    TRY(npy_describe(&v->raster, message));
    return settle_axes(&v->raster, hints, message);
}

static const struct {
    const char *name, *endings;
    format_reader *read;
} formats[] = {{"NumPy", ".npy .npz", read_npy},
               {"SEG-Y", ".segy .sgy .seg", read_segy},
               {"SU", ".su", read_su},
               {"RSF", ".rsf", read_rsf},
               {"text", ".txt .csv .tsv .asc", read_text_grid},
               {"raw float32", "", read_raw}};

enum { NPY = 0, TEXT = 4, RAW = 5 };

static size_t format_of(const velocity_raster *r, hb_size shape) {
    if (r->file.length >= 6 && memcmp(r->file.bytes, "\x93NUMPY", 6) == 0)
        return NPY;
    for (size_t i = 0; i < RAW; i++) {
        const list endings = split(formats[i].endings, " ");
        for (size_t j = 0; j < endings.count; j++)
            if (ends_with(r->path, endings.items[j]))
                return i;
    }
    return looks_like_text(r->file) && (int64_t)r->file.length != 4 * shape.nx * shape.nz ? TEXT
                                                                                          : RAW;
}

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

hb_status velocity_file_describe(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const size_t i = format_of(r, hints->shape);
    v->format = formats[i].name;
    TRY(formats[i].read(v, hints, message));
    if (hints->shape.nx && (hints->shape.nx != r->nx || hints->shape.nz != r->nz))
        return REFUSE(message,
                      "'%s' holds %" PRId64 "x%" PRId64 " samples, not the %" PRId64 "x%" PRId64
                      " of --shape; correct that, or leave it out",
                      r->path, r->nx, r->nz, hints->shape.nx, hints->shape.nz);
    return settle_spacing(r, hints->spacing, message);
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

static double in_m_s(const char *units) {
    if (equal(units, "km/s"))
        return METRES_PER_KM;
    return equal(units, "ft/s") ? METRES_PER_FOOT : 1;
}

hb_status velocity_file_survey(velocity_file *v, const model_hints *hints, MPI_Comm comm,
                               hb_message *message) {
    velocity_survey *const s = &v->survey;
    TRY(raster_survey_all(&v->raster, comm, s, message));
    const char *const likely = s->greatest <= FASTEST_KM_S ? "km/s" : "m/s";
    const char *const units = hints->units ? hints->units : likely;
    if (!hints->units && equal(units, "m/s") &&
        (s->greatest < SLOWEST_M_S || s->greatest > FASTEST_M_S || s->least <= FASTEST_KM_S))
        return REFUSE(message,
                      "the velocities in '%s' run from %g to %g, which leaves their units unclear; "
                      "give --units with m/s, km/s or ft/s",
                      v->raster.path, s->least, s->greatest);
    const double c = v->raster.to_m_s = in_m_s(units);
    *s = (velocity_survey){c * s->least, c * s->greatest, c * s->mean,
                           s->mean_inverse_cube / (c * c * c)};
    return HB_OK;
}

const char *velocity_file_summary(const velocity_file *v) {
    const velocity_raster *const r = &v->raster;
    const char *const conversion =
        r->to_m_s > 1 ? ", converted from km/s" : ", converted from ft/s";
    return format("%s: %" PRId64 "x%" PRId64
                  " samples (x by z), %g x %g m apart; %g to %g m/s, mean %.6g%s",
                  v->format, r->nx, r->nz, r->dx, r->dz, v->survey.least, v->survey.greatest,
                  v->survey.mean, r->to_m_s == 1 ? "" : conversion);
}
