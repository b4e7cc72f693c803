// From settings to a checked problem.
#include "bench/solve/plan.h"

#include "bench/embedded.h"
#include "bench/process.h"
#include "bench/solve/geometry.h"
#include "bench/text/files.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static const double DEFAULT_PPW = 10;

// Every rank holds this much before it allocates anything: the program and MPI.
static const double RANK_BYTES = 20e6;

// The cells of a grid on a user's domain number a multiple of a power of two each way: at least
// LEAST_MULTIPLE, and doubled while the shorter side holds MULTIPLES_TO_DOUBLE of them.
enum { LEAST_MULTIPLE = 4, MULTIPLES_TO_DOUBLE = 32 };

// A given grid may reach below a user's model by LEAST_MULTIPLE cells and this share of its depth.
static const double MOST_OVERHANG = 0.125;

// In cells: what rounding may add to a length, and how far from square a model problem's may end.
static const double ROUNDING = 1e-9, MOST_MISFIT = 1e-6;

// The compact scheme is accurate from the first. Below the second, with what the filter adds to
// the wavenumbers, it does not work at all.
static const double ACCURATE_PPW = 5, LEAST_COMPACT_PPW = 3;

// In wavelengths across a user's model; more brings a warning.
static const double MOST_PHASE_ERROR = 0.25;

static hb_status load_own_model(plan *p, MPI_Comm comm, hb_message *message) {
    const solve_settings *const s = &p->settings;
    if (s->freq == 0 || s->k != 0)
        return REFUSE(message, "--model takes a frequency, as in --freq 10, and no --k");
    TRY(agree(comm, velocity_file_open(s->model, &s->hints, &p->file, message), message));
    TRY(velocity_file_survey(&p->file, &s->hints, comm, message));
    const velocity_raster *const r = &p->file.raster;
    const double width = (double)(r->nx - 1) * r->dx;
    p->model = (model_problem){stem_of(s->model),
                               width,
                               (double)(r->nz - 1) * r->dz,
                               HB_SOMMERFELD,
                               {width / 2, 0},
                               .slowest = p->file.survey.least,
                               .fastest = p->file.survey.greatest};
    p->scale = s->freq;
    return HB_OK;
}

static hb_status choose_model(plan *p, MPI_Comm comm, hb_message *message) {
    const solve_settings *const s = &p->settings;
    if (!s->problem && s->model)
        return load_own_model(p, comm, message);
    if (!s->problem) {
        say(message, "no problem is named; give --model FILE, or give --problem with one of ");
        say_names(message, NAMES(model_problems));
        return HB_BAD_INPUT;
    }
    p->model = *(const model_problem *)find_named(NAMES(model_problems), s->problem);
    if ((s->model && !p->model.file_name) || s->hints.spacing || s->hints.shape.nx ||
        s->hints.axes || s->hints.units)
        return REFUSE(
            message,
            "--problem %s has its own medium; leave out --problem to use a model of yours, "
            "or leave out the options that describe one",
            s->problem);
    const bool constant = p->model.slowest == 0;
    p->scale = constant ? s->k : s->freq;
    if (p->scale == 0 || (constant ? s->freq : s->k) != 0)
        return REFUSE(message, "--problem %s takes %s, as in %s, and no %s", s->problem,
                      constant ? "a wavenumber" : "a frequency", constant ? "--k 40" : "--freq 10",
                      constant ? "--freq" : "--k");
    return HB_OK;
}

static double shortest_wavelength(const plan *p) {
    return p->model.slowest > 0 ? p->model.slowest / p->scale : 2 * M_PI / p->scale;
}

double plan_ppw(const plan *p) {
    return shortest_wavelength(p) / p->problem.spacing;
}

// A grid on a user's domain with about this many cells across. So that it coarsens well, it may
// reach a little deeper than the model, whose last row then continues.
static hb_size covering_grid(const model_problem *m, double cells_x) {
    const double across = fmin(cells_x, 2.0 * HB_LONGEST_SIDE);
    int64_t multiple = LEAST_MULTIPLE;
    while (MULTIPLES_TO_DOUBLE * (double)multiple <= across * fmin(1, m->depth / m->width))
        multiple *= 2;
    const int64_t nx = hb_round_up((int64_t)ceil(across), multiple);
    const double down =
        fmin(ceil((double)nx * m->depth / m->width - ROUNDING), 2.0 * HB_LONGEST_SIDE);
    return (hb_size){nx + 1, hb_round_up((int64_t)fmax(down, 1), multiple) + 1};
}

static hb_size grid_near(const plan *p, double cells_x, bool at_least) {
    if (!p->settings.problem)
        return covering_grid(&p->model, cells_x);
    return hb_good_grid((hb_size){llround(p->model.width), llround(p->model.depth)}, cells_x,
                        at_least);
}

static bool fits_domain(const plan *p, hb_size grid) {
    const double cells_z = (double)(grid.nx - 1) * p->model.depth / p->model.width;
    const double beyond = (double)(grid.nz - 1) - cells_z;
    if (p->settings.problem)
        return fabs(beyond) < MOST_MISFIT;
    return beyond >= -0.5 && beyond <= LEAST_MULTIPLE + MOST_OVERHANG * cells_z;
}

static hb_status choose_grid(plan *p, hb_message *message) {
    solve_settings *const s = &p->settings;
    if (s->grid.nx && s->ppw != 0)
        return REFUSE(message, "--grid and --ppw both set the grid; give only one");
    if (!s->grid.nx) {
        const double ppw = s->ppw != 0 ? s->ppw : DEFAULT_PPW;
        s->grid = grid_near(p, p->model.width * ppw / shortest_wavelength(p), true);
    } else if (!fits_domain(p, s->grid)) {
        const hb_size near = grid_near(p, (double)hb_max(s->grid.nx - 1, 1), false);
        return REFUSE(message,
                      "the cells of a %" PRId64 "x%" PRId64 " grid are not square on a domain of "
                      "%g x %g; the nearest grid with square cells is %" PRId64 "x%" PRId64,
                      s->grid.nx, s->grid.nz, p->model.width, p->model.depth, near.nx, near.nz);
    }
    p->problem = (hb_problem){.nx = s->grid.nx,
                              .nz = s->grid.nz,
                              .spacing = p->model.width / (double)(s->grid.nx - 1),
                              .boundary = p->model.boundary,
                              .free_surface = s->top && equal(s->top, "free"),
                              .quality = s->quality};
    return HB_OK;
}

// A user's own model gets the accurate scheme, if the grid and the other options allow it.
static const char *default_scheme(const plan *p, int ranks) {
    hb_options compact = p->settings.solver;
    compact.scheme = "compact";
    const bool allowed =
        !p->settings.problem && plan_ppw(p) >= LEAST_COMPACT_PPW &&
        hb_plan_solver(&p->problem, &compact, ranks, &(hb_plan){0}, &(hb_message){{0}}) == HB_OK;
    return allowed ? "compact" : "five-point";
}

static hb_status resolve(plan *p, int ranks, hb_message *message) {
    hb_plan solver;
    TRY(from_library(hb_plan_solver(&p->problem, &p->settings.solver, ranks, &solver, message),
                     message));
    p->resolved = solver.options;
    p->memory = solver.least_bytes + RANK_BYTES * ranks;
    return HB_OK;
}

hb_status plan_create(const solve_settings *settings, MPI_Comm comm, int ranks, plan *p,
                      hb_message *message) {
    *p = (plan){.settings = *settings};
    TRY(choose_model(p, comm, message));
    TRY(choose_grid(p, message));
    hb_options *const options = &p->settings.solver;
    if (!options->scheme)
        options->scheme = default_scheme(p, ranks);
    TRY(resolve(p, ranks, message));
    if (plan_is_compact(p) && plan_ppw(p) < LEAST_COMPACT_PPW)
        return REFUSE(
            message,
            "the grid has %.2g points per wavelength, too few for the compact scheme; use --ppw 6",
            plan_ppw(p));
    if (settings->reference_ppw != 0 && settings->reference_ppw < ACCURATE_PPW)
        return REFUSE(message,
                      "--reference-ppw %g is too coarse to judge a field by; give 12 or more",
                      settings->reference_ppw);
    return place_points(p, message);
}

// The ranks may differ in their threads and their memory, and each must agree.
hb_status plan_choose_method(plan *p, MPI_Comm comm, int ranks, hb_message *message) {
    const hb_job job = {p->sources.count, 2 * M_PI / shortest_wavelength(p)};
    const char *const soonest = hb_soonest_precond(&p->problem, &p->settings.solver, ranks, job);
    int changes = soonest && !p->settings.solver.precond;
    MPI_Allreduce(MPI_IN_PLACE, &changes, 1, MPI_INT, MPI_LAND, comm);
    if (!changes)
        return HB_OK;
    p->settings.solver.precond = soonest;
    return resolve(p, ranks, message);
}

bool plan_is_compact(const plan *p) {
    return equal(p->resolved.scheme, "compact");
}

medium plan_medium(const plan *p) {
    return (medium){&p->model, &p->file.raster, p->scale, .filtered = plan_is_compact(p)};
}

hb_status plan_check_memory(const plan *p, double share, double available, hb_message *message) {
    if (p->memory * share <= available)
        return HB_OK;
    return FAIL(message, HB_NO_MEMORY,
                "a %" PRId64 "x%" PRId64 " grid needs at least %.1f GB of memory on this node, "
                "which has %.1f GB free; use a coarser grid or more nodes",
                p->problem.nx, p->problem.nz, p->memory * share / 1e9, available / 1e9);
}

static const char *find_model_file(const plan *p) {
    const char *const folders[] = {getenv("HELMBENCH_DATA"), build_data_folder,
                                   format("%s/../share/helmbench", folder_of(own_path()))};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        if (folders[i] && file_exists(format("%s/%s", folders[i], p->model.file_name)))
            return format("%s/%s", folders[i], p->model.file_name);
    return NULL;
}

hb_status plan_open_file(plan *p, hb_message *message) {
    const model_problem *const m = &p->model;
    if (!m->file_name)
        return HB_OK;
    velocity_raster *const r = &p->file.raster;
    r->to_m_s = 1;
    r->path = p->settings.model ? p->settings.model : find_model_file(p);
    if (!r->path)
        return REFUSE(message,
                      "%s is missing; run 'make data' to download it, or set "
                      "HELMBENCH_DATA to its folder, or give --model FILE",
                      m->file_name);
    TRY(mapping_open(r->path, &r->file, message));
    TRY(npy_describe(r, message));
    if (r->nx != m->file_nx || r->nz != m->file_nz)
        return REFUSE(message,
                      "'%s' has the shape (%" PRId64 ", %" PRId64 "), but %s has (%" PRId64
                      ", %" PRId64 "); run 'make data' to get the right file",
                      r->path, r->nz, r->nx, m->name, m->file_nz, m->file_nx);
    r->dx = m->width / (double)(m->file_nx - 1);
    r->dz = m->depth / (double)(m->file_nz - 1);
    return HB_OK;
}

void plan_close_file(plan *p) {
    mapping_close(&p->file.raster.file);
}

// Along an axis the 5-point scheme's wavenumber is too large by (kh)^2 / 24 of itself.
const char *plan_phase_warning(const plan *p) {
    if (plan_is_compact(p))
        return plan_ppw(p) >= ACCURATE_PPW ? NULL
                                           : format("at %.1f points per wavelength the field is "
                                                    "not accurate; use --ppw 6 or more",
                                                    plan_ppw(p));
    const double omega_h = 2 * M_PI * p->scale * p->problem.spacing;
    const double error = fmax(p->model.width, p->model.depth) * p->scale * omega_h * omega_h / 24 *
                         p->file.survey.mean_inverse_cube;
    if (error <= MOST_PHASE_ERROR)
        return NULL;
    return format("the 5-point scheme's phase error across this model is about %.2g wavelengths; "
                  "--ppw %.0f would "
                  "keep it below %g",
                  error, ceil(plan_ppw(p) * sqrt(error / MOST_PHASE_ERROR)), MOST_PHASE_ERROR);
}
