// A medium's wavenumbers on the nodes of a grid.
#include "bench/model/sampling.h"

#include "bench/model/axis_weights.h"
#include "bench/model/sampling_3d.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

// Subsamples in a cell, each way: for a formula, and for each sample of a file.
enum { FORMULA_SUBSAMPLES = 4, SUBSAMPLES_PER_SAMPLE = 2 };

// The velocity along lines of evenly spaced points. Those beyond the grid take the value at its
// end.
typedef struct {
    const medium *medium;
    double step;
    int64_t first, count, last; // the first point and the grid's last one, in steps
    double *velocities;

    // Of a file: two successive rows at those points, and room for one as it is.
    int64_t upper_row;
    double *upper, *lower, *samples;
} line_reader;

static double point_x(const line_reader *r, int64_t i) {
    return (double)hb_min(hb_max(r->first + i, 0), r->last);
}

// The sample before a position, given in samples, and how far past that sample the position lies.
static int64_t locate(double at, int64_t samples, double *fraction) {
    const int64_t before = hb_min((int64_t)at, samples - 2);
    *fraction = at < (double)(samples - 1) ? at - (double)before : 1;
    return before;
}

static hb_status read_row(const line_reader *r, int64_t row, double *restrict values,
                          hb_message *message) {
    const velocity_raster *const file = r->medium->file;
    const double per_point = r->step / file->dx;
    double across = 0;
    const int64_t first = locate(point_x(r, 0) * per_point, file->nx, &across);
    const int64_t end = locate(point_x(r, r->count - 1) * per_point, file->nx, &across) + 2;
    TRY(raster_read(file, hb_rectangle(first, end, row, row + 1), r->samples, message));
    for (int64_t i = 0; i < r->count; i++) {
        const double *const left =
            r->samples + locate(point_x(r, i) * per_point, file->nx, &across) - first;
        values[i] = left[0] + across * (left[1] - left[0]);
    }
    return HB_OK;
}

static hb_status read_line(line_reader *r, double z, hb_message *message) {
    const medium *const m = r->medium;
    if (m->model->velocity) {
        for (int64_t i = 0; i < r->count; i++)
            r->velocities[i] = m->model->velocity((hb_point_3d){point_x(r, i) * r->step, 0, z});
        return HB_OK;
    }
    double down = 0;
    const int64_t row = locate(z / m->file->dz, m->file->nz, &down);
    if (row == r->upper_row + 1) {
        double *const spare = r->upper;
        r->upper = r->lower;
        r->lower = spare;
    } else if (row != r->upper_row) {
        TRY(read_row(r, row, r->upper, message));
    }
    if (row != r->upper_row)
        TRY(read_row(r, row + 1, r->lower, message));
    r->upper_row = row;
    for (int64_t i = 0; i < r->count; i++)
        r->velocities[i] = r->upper[i] + down * (r->lower[i] - r->upper[i]);
    return HB_OK;
}

// One thread's rows of the block.
typedef struct {
    const hb_problem_3d *problem;
    int64_t z0, z1; // global
    double omega;
    double *k; // of the whole block
} strip;

static double *strip_row(const strip *s, int64_t z) {
    return s->k + (z - s->problem->block.z0) * s->problem->block.nx;
}

static hb_status take_points(line_reader *r, const strip *s, hb_message *message) {
    for (int64_t z = s->z0; z < s->z1; z++) {
        TRY(read_line(r, (double)z * s->problem->spacing, message));
        double *const k = strip_row(s, z);
        for (int64_t x = 0; x < r->count; x++)
            k[x] = s->omega / r->velocities[x];
    }
    return HB_OK;
}

// Along one axis. Tap 0 is HB_SINC_REACH cells before the node.
typedef struct {
    int64_t subsamples; // in a cell
    double *taps;
} filter;

static void add_scaled(double *restrict sums, double factor, const double *restrict values,
                       int64_t count) {
    for (int64_t i = 0; i < count; i++)
        sums[i] += factor * values[i];
}

// Row z's wavenumbers, from its line of 1 / v^2, which has been filtered in depth.
static void filter_across(const line_reader *r, const strip *s, const filter *across,
                          const double *line, int64_t z) {
    const double fastest = r->medium->model->fastest;
    const double least = FLOOR_SHARE / (fastest * fastest);
    double *const k = strip_row(s, z);
    for (int64_t x = 0; x < s->problem->block.nx; x++, line += across->subsamples) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t i = 0; i < FILTER_NODES * across->subsamples; i++)
            sum += across->taps[i] * line[i];
        k[x] = s->omega * sqrt(sum > least ? sum : least);
    }
}

// Each line of subsamples adds to the rows around it, whose `sums` take turns in a ring.
static hb_status take_filtered(line_reader *r, const strip *s, const filter *across,
                               const filter *down, double *sums, hb_message *message) {
    const int64_t n = down->subsamples;
    for (int64_t cell = s->z0 - HB_SINC_REACH; cell < s->z1 + HB_SINC_REACH - 1; cell++) {
        const int64_t top = cell - HB_SINC_REACH + 1; // the row that this cell completes
        for (int64_t j = 0; j < n; j++) {
            const int64_t line = hb_min(hb_max(cell * n + j, 0), (s->problem->nz - 1) * n);
            TRY(read_line(r, (double)line * s->problem->spacing / (double)n, message));
            double *const values = r->velocities;
            for (int64_t i = 0; i < r->count; i++)
                values[i] = 1 / (values[i] * values[i]);
            for (int64_t z = hb_max(top, s->z0); z < hb_min(top + FILTER_NODES, s->z1); z++)
                add_scaled(sums + z % FILTER_NODES * r->count,
                           down->taps[(cell - z + HB_SINC_REACH) * n + j], values, r->count);
        }
        if (top < s->z0)
            continue;
        double *const complete = sums + top % FILTER_NODES * r->count;
        filter_across(r, s, across, complete, top);
        memset(complete, 0, (size_t)r->count * sizeof *complete);
    }
    return HB_OK;
}

static int64_t subsamples_for(const medium *m, double spacing, double file_spacing) {
    if (!m->filtered)
        return 1;
    return m->model->velocity ? FORMULA_SUBSAMPLES
                              : SUBSAMPLES_PER_SAMPLE * (int64_t)ceil(spacing / file_spacing);
}

static double *take(double **memory, int64_t count) {
    *memory += count;
    return *memory - count;
}

static hb_status sample_strip(const medium *m, const strip *s, hb_message *message) {
    const hb_problem_3d *const p = s->problem;
    const velocity_raster file = m->model->velocity ? (velocity_raster){0} : *m->file;
    filter across = {subsamples_for(m, p->spacing, file.dx)};
    filter down = {subsamples_for(m, p->spacing, file.dz)};
    const int64_t n = across.subsamples;
    const int64_t margin = m->filtered ? HB_SINC_REACH * n : 0;
    line_reader r = {m,
                     p->spacing / (double)n,
                     .first = p->block.x0 * n - margin,
                     .count = (p->block.nx - 1) * n + 1 + 2 * margin,
                     .last = (p->nx - 1) * n,
                     .upper_row = INT64_MIN};
    double *const memory = calloc(
        (size_t)((3 + FILTER_NODES) * r.count + file.nx + FILTER_NODES * (n + down.subsamples)),
        sizeof *memory);
    if (!memory)
        return FAIL(message, HB_NO_MEMORY,
                    "out of memory while sampling the model; use more nodes");
    double *next = memory;
    r.velocities = take(&next, r.count);
    r.upper = take(&next, r.count);
    r.lower = take(&next, r.count);
    r.samples = take(&next, file.nx);
    across.taps = take(&next, FILTER_NODES * n);
    down.taps = take(&next, FILTER_NODES * down.subsamples);
    filter_taps(across.subsamples, across.taps);
    filter_taps(down.subsamples, down.taps);
    const hb_status status = m->filtered ? take_filtered(&r, s, &across, &down, next, message)
                                         : take_points(&r, s, message);
    free(memory);
    return status;
}

// Point samples of a constant medium or of a formula, in any dimension.
static void sample_formula(const medium *m, const hb_problem_3d *problem, int threads, double *k) {
    const hb_box block = block_of(problem);
    const double omega = 2 * M_PI * m->scale;
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < hb_box_rows(block); row++) {
        double *next = k + row * problem->block.nx;
        for (hb_index node = hb_row_start(block, row); node.x < block.end.x; node.x++)
            *next++ = m->model->velocity ? omega / m->model->velocity(position_of(problem, node))
                                         : m->scale;
    }
}

hb_status sample_medium(const medium *m, const hb_problem_3d *problem, int threads, double *k,
                        hb_message *message) {
    const hb_block_3d block = problem->block;
    if (m->model->slowest == 0 || (m->model->velocity && !m->filtered)) {
        sample_formula(m, problem, threads, k);
        return HB_OK;
    }
    if (hb_dimensions(grid_of(problem)) == 3)
        return sample_medium_3d(m, problem, threads, k, message);
    hb_status result = HB_OK;
#pragma omp parallel num_threads(threads)
    {
        const int64_t part = omp_get_thread_num();
        const int64_t parts = omp_get_num_threads();
        const strip own = {problem, block.z0 + block.nz * part / parts,
                           block.z0 + block.nz * (part + 1) / parts, 2 * M_PI * m->scale, k};
        hb_message mine;
        const hb_status status = sample_strip(m, &own, &mine);
#pragma omp critical
        if (status != HB_OK) {
            result = status;
            *message = mine;
        }
    }
    return result;
}
