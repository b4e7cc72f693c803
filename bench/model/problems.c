// The model problems: their domains, media and right-hand sides.
#include "bench/model/problems.h"

#include <math.h>
#include <stdlib.h>

static double wedge_velocity(hb_point at) {
    if (at.z < 400 + at.x / 6)
        return 2000;
    return at.z > 800 - at.x / 3 ? 3000 : 1500;
}

// The exact solution is sin(pi x) sin(2 pi z) + 1.
static double closed_off_forcing(hb_point at, double k, bool on_boundary) {
    return on_boundary
               ? 1
               : (5 * M_PI * M_PI - k * k) * sin(M_PI * at.x) * sin(2 * M_PI * at.z) - k * k;
}

const model_problem model_problems[] = {
    {"mp2a", 1, 1, HB_DIRICHLET, .source = {0.5, 0.5}},
    {"mp2b", 1, 1, HB_SOMMERFELD, .source = {0.5, 0.5}},
    {"wedge", 600, 1000, HB_SOMMERFELD, {300, 0}, .velocity = wedge_velocity, .slowest = 1500},
    {"marmousi",
     9200,
     3000,
     HB_SOMMERFELD,
     {6000, 0},
     .slowest = 1500,
     .file_name = "marmousi.npy",
     .file_nx = 2301,
     .file_nz = 751},
    {"closed-off", 1, 1, HB_DIRICHLET, .forcing = closed_off_forcing},
    {.name = NULL},
};

static hb_point position(const hb_problem *p, int64_t x, int64_t z) {
    return (hb_point){(double)(p->block.x0 + x) * p->spacing,
                      (double)(p->block.z0 + z) * p->spacing};
}

// The sample before a position, given in samples, and how far past that sample the position lies.
static int64_t locate(double at, int64_t samples, double *fraction) {
    const int64_t before = hb_min((int64_t)at, samples - 2);
    *fraction = at < (double)(samples - 1) ? at - (double)before : 1;
    return before;
}

// One row of wavenumbers. `lines` has room for two rows of the file.
static hb_status interpolate_row(const velocity_raster *file, double omega, const hb_problem *p,
                                 int64_t z, double *lines, double *k, hb_message *message) {
    const double per_node = p->spacing / file->dx;
    double across = 0;
    double down = 0;
    const int64_t first = locate((double)p->block.x0 * per_node, file->nx, &across);
    const int64_t count =
        locate((double)(p->block.x0 + p->block.nx - 1) * per_node, file->nx, &across) + 2 - first;
    const int64_t above = locate(position(p, 0, z).z / file->dz, file->nz, &down);
    TRY(raster_read(file, (hb_box){first, first + count, above, above + 2}, lines, message));
    for (int64_t i = 0; i < count; i++)
        lines[i] += down * (lines[count + i] - lines[i]);
    for (int64_t x = 0; x < p->block.nx; x++) {
        const int64_t i = locate((double)(p->block.x0 + x) * per_node, file->nx, &across) - first;
        k[x] = omega / (lines[i] + across * (lines[i + 1] - lines[i]));
    }
    return HB_OK;
}

static hb_status interpolate(const velocity_raster *file, double omega, const hb_problem *p,
                             int threads, double *k, hb_message *message) {
    hb_status result = HB_OK;
#pragma omp parallel num_threads(threads)
    {
        hb_message mine;
        double *const lines = calloc(2 * (size_t)file->nx, sizeof *lines);
        hb_status status = lines ? HB_OK : FAIL(&mine, HB_NO_MEMORY, "out of memory");
#pragma omp for
        for (int64_t z = 0; z < p->block.nz; z++)
            if (status == HB_OK)
                status = interpolate_row(file, omega, p, z, lines, k + z * p->block.nx, &mine);
        free(lines);
#pragma omp critical
        if (status != HB_OK) {
            result = status;
            *message = mine;
        }
    }
    return result;
}

hb_status model_wavenumbers(const model_problem *model, const velocity_raster *file, double scale,
                            const hb_problem *problem, int threads, double *k,
                            hb_message *message) {
    const double omega = 2 * M_PI * scale;
    if (model->slowest > 0 && !model->velocity)
        return interpolate(file, omega, problem, threads, k, message);
#pragma omp parallel for num_threads(threads)
    for (int64_t z = 0; z < problem->block.nz; z++)
        for (int64_t x = 0; x < problem->block.nx; x++)
            k[z * problem->block.nx + x] =
                model->velocity ? omega / model->velocity(position(problem, x, z)) : scale;
    return HB_OK;
}

void model_forcing(const model_problem *model, double k, const hb_problem *problem,
                   double complex *b) {
    const hb_block block = problem->block;
    for (int64_t z = 0; z < block.nz; z++)
        for (int64_t x = 0; x < block.nx; x++) {
            const bool on_boundary =
                (block.x0 + x) % (problem->nx - 1) == 0 || (block.z0 + z) % (problem->nz - 1) == 0;
            b[z * block.nx + x] = model->forcing(position(problem, x, z), k, on_boundary);
        }
}
