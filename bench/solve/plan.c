// From settings to a checked problem.
#include "bench/solve/plan.h"

#include "bench/embedded.h"
#include "bench/text/files.h"
#include "solver/options.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static const double DEFAULT_PPW = 10;

// Every rank holds this much before it allocates anything: the program and MPI.
static const double RANK_BYTES = 20e6;

static hb_status choose_model(plan *p, hb_message *message) {
    const solve_settings *const s = &p->settings;
    if (!s->problem) {
        hb_say(message, "no problem is named; give --problem with one of ");
        hb_say_names(message, HB_NAMES(hb_models));
        return HB_BAD_INPUT;
    }
    p->model = *(const hb_model *)hb_find(HB_NAMES(hb_models), s->problem);
    if (s->model && !p->model.file_name)
        return HB_REFUSE(message, "--problem %s reads no file; leave out --model", s->problem);
    const bool constant = p->model.slowest == 0;
    p->scale = constant ? s->k : s->freq;
    if (p->scale == 0 || (constant ? s->freq : s->k) != 0)
        return HB_REFUSE(message, "--problem %s takes %s, as in %s, and no %s", s->problem,
                         constant ? "a wavenumber" : "a frequency",
                         constant ? "--k 40" : "--freq 10", constant ? "--freq" : "--k");
    return HB_OK;
}

static double shortest_wavelength(const plan *p) {
    return p->model.slowest > 0 ? p->model.slowest / p->scale : 2 * M_PI / p->scale;
}

double plan_ppw(const plan *p) {
    return shortest_wavelength(p) / p->problem.spacing;
}

static hb_status choose_grid(plan *p, hb_message *message) {
    solve_settings *const s = &p->settings;
    const hb_size shape = hb_simplest_shape(llround(p->model.width), llround(p->model.depth));
    if (s->grid.nx && s->ppw != 0)
        return HB_REFUSE(message, "--grid and --ppw both set the grid; give only one");
    if (!s->grid.nx) {
        const double ppw = s->ppw != 0 ? s->ppw : DEFAULT_PPW;
        s->grid = hb_good_grid(shape, p->model.width * ppw / shortest_wavelength(p), true);
    }
    if ((s->grid.nx - 1) * shape.nz != (s->grid.nz - 1) * shape.nx) {
        const double cells = (double)(s->grid.nx - 1) * (double)(s->grid.nz - 1);
        const hb_size near =
            hb_good_grid(shape, sqrt(cells * p->model.width / p->model.depth), false);
        return HB_REFUSE(message,
                         "the cells of a %" PRId64 "x%" PRId64
                         " grid are not square on a domain of "
                         "%g x %g; the nearest grid with square cells is %" PRId64 "x%" PRId64,
                         s->grid.nx, s->grid.nz, p->model.width, p->model.depth, near.nx, near.nz);
    }
    p->problem = (hb_problem){.nx = s->grid.nx,
                              .nz = s->grid.nz,
                              .spacing = p->model.width / (double)(s->grid.nx - 1),
                              .boundary = p->model.boundary};
    return HB_OK;
}

static hb_status choose_sources(plan *p, hb_message *message) {
    points *const sources = &p->settings.sources;
    if (p->model.forcing)
        return sources->count ? HB_REFUSE(message,
                                          "--problem %s has its own right-hand side; leave "
                                          "out --source",
                                          p->model.name)
                              : HB_OK;
    if (sources->count == 0) {
        *sources = (points){allocate(1, sizeof(hb_point)), 1};
        sources->items[0] = p->model.source;
    }
    const double half = p->problem.spacing / 2;
    for (const hb_point *s = sources->items; s < sources->items + sources->count; s++) {
        const double inset =
            fmin(fmin(s->x, p->model.width - s->x), fmin(s->z, p->model.depth - s->z));
        if (inset < -1e-9 * half)
            return HB_REFUSE(message,
                             "the source at %g,%g is outside the domain; keep X from 0 to "
                             "%g and Z from 0 to %g",
                             s->x, s->z, p->model.width, p->model.depth);
        if (p->model.boundary == HB_DIRICHLET && inset <= half)
            return HB_REFUSE(message,
                             "the source at %g,%g is on the Dirichlet boundary, where u is "
                             "fixed; move it at least %g inside",
                             s->x, s->z, 2 * half);
    }
    return HB_OK;
}

hb_status plan_create(const solve_settings *settings, int ranks, plan *p, hb_message *message) {
    *p = (plan){.settings = *settings, .resolved = settings->solver};
    HB_TRY(choose_model(p, message));
    HB_TRY(choose_grid(p, message));
    const hb_size grid = p->settings.grid;
    HB_TRY(hb_options_resolve(&p->resolved, &p->problem, message));
    HB_TRY(hb_check_grid(&p->resolved, grid.nx, grid.nz, message));
    HB_TRY(hb_partition_create(grid.nx, grid.nz, ranks, &(hb_partition){0}, message));
    p->memory = hb_least_memory(&p->resolved, grid.nx, grid.nz) + RANK_BYTES * ranks +
                (double)sizeof(double complex) * (double)grid.nx * (double)grid.nz;
    return choose_sources(p, message);
}

hb_status plan_check_memory(const plan *p, double share, double available, hb_message *message) {
    if (p->memory * share <= available)
        return HB_OK;
    return HB_FAIL(message, HB_NO_MEMORY,
                   "a %" PRId64 "x%" PRId64 " grid needs at least %.1f GB of memory on this node, "
                   "which has %.1f GB free; use a coarser grid or more nodes",
                   p->problem.nx, p->problem.nz, p->memory * share / 1e9, available / 1e9);
}

static const char *find_model_file(const plan *p) {
    const char *const folders[] = {getenv("HELMBENCH_DATA"), build_data_folder};
    for (int i = 0; i < 2; i++)
        if (folders[i] && file_exists(format("%s/%s", folders[i], p->model.file_name)))
            return format("%s/%s", folders[i], p->model.file_name);
    return NULL;
}

hb_status plan_open_file(plan *p, hb_message *message) {
    const hb_model *const m = &p->model;
    if (!m->file_name)
        return HB_OK;
    p->file.path = p->settings.model ? p->settings.model : find_model_file(p);
    if (!p->file.path)
        return HB_REFUSE(message,
                         "%s is missing; run 'make data' to download it, or set "
                         "HELMBENCH_DATA to its folder, or give --model FILE",
                         m->file_name);
    HB_TRY(hb_mapping_open(p->file.path, &p->file.file, message));
    HB_TRY(hb_npy_describe(&p->file, message));
    if (p->file.nx != m->file_nx || p->file.nz != m->file_nz)
        return HB_REFUSE(message,
                         "'%s' has the shape (%" PRId64 ", %" PRId64 "), but %s has (%" PRId64
                         ", %" PRId64 "); run 'make data' to get the right file",
                         p->file.path, p->file.nz, p->file.nx, m->name, m->file_nz, m->file_nx);
    p->file.dx = m->width / (double)(m->file_nx - 1);
    p->file.dz = m->depth / (double)(m->file_nz - 1);
    return HB_OK;
}

void plan_close_file(plan *p) {
    hb_mapping_close(&p->file.file);
}
