// For tests that run on several ranks.
#include "tests/parallel.h"

#include "bench/model/sampling.h"
#include "bench/text/names.h"

#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static whole_problem empty_problem(hb_index grid, double spacing, hb_boundary boundary) {
    return (whole_problem){grid.x,
                           grid.z,
                           spacing,
                           boundary,
                           allocate((size_t)hb_nodes(grid), sizeof(double)),
                           allocate((size_t)hb_nodes(grid), sizeof(double complex)),
                           .ny = grid.y};
}

whole_problem named_problem_on(const char *name, hb_index grid, double k_or_frequency) {
    const int dimensions = hb_dimensions(grid);
    hb_message message;
    model_problem model;
    assert_int_equal(
        model_in(find_named(NAMES(model_problems), name), dimensions, &model, &message), HB_OK);
    const double h = model.width / (double)(grid.x - 1);
    const whole_problem whole = empty_problem(grid, h, model.boundary);
    const hb_problem_3d p = {grid.x, grid.y,         grid.z,
                             h,      whole.boundary, {0, 0, 0, grid.x, grid.y, grid.z}};
    assert_int_equal(
        sample_medium(&(medium){&model, NULL, k_or_frequency}, &p, 1, whole.k, &message), HB_OK);
    const hb_index source = {.x = llround(model.source.x / h),
                             .y = llround(model.source.y / h),
                             .z = llround(model.source.z / h)};
    if (model.forcing)
        model_forcing(&model, k_or_frequency, &p, whole.b);
    else
        whole.b[hb_box_place(block_of(&p), source)] = 1 / pow(h, dimensions);
    return whole;
}

whole_problem named_problem(const char *name, int64_t nx, int64_t nz, double k_or_frequency) {
    return named_problem_on(name, hb_size_2d(nx, nz), k_or_frequency);
}

whole_problem rough_problem_on(hb_index grid, double kh, hb_boundary boundary) {
    const whole_problem whole = empty_problem(grid, 0.5, boundary);
    for (int64_t i = 0; i < hb_nodes(grid); i++) {
        whole.k[i] = kh / whole.spacing * (0.9 + 0.1 * creal(hb_noise(3, i)));
        whole.b[i] = hb_noise(4, i);
    }
    return whole;
}

whole_problem rough_problem(int64_t nx, int64_t nz, double kh, hb_boundary boundary) {
    return rough_problem_on(hb_size_2d(nx, nz), kh, boundary);
}

// Of a block's i-th node.
static int64_t global_index(const whole_problem *whole, hb_box block, int64_t i) {
    const int64_t width = hb_box_size(block).x;
    return hb_box_place((hb_box){.end = size_of(whole)}, hb_row_start(block, i / width)) +
           i % width;
}

static hb_problem_3d local_part(MPI_Comm comm, const whole_problem *whole, double complex **b) {
    hb_problem_3d p = {whole->nx,
                       whole->ny,
                       whole->nz,
                       whole->spacing,
                       whole->boundary,
                       .free_surface = whole->free_surface,
                       .quality = whole->quality};
    hb_decompose_3d(comm, p.nx, p.ny, p.nz, &p.block, &(hb_message){{0}});
    const hb_box block = block_of(&p);
    double *const k = allocate((size_t)hb_box_nodes(block), sizeof *k);
    *b = allocate((size_t)hb_box_nodes(block), sizeof **b);
    for (int64_t i = 0; i < hb_box_nodes(block); i++) {
        k[i] = whole->k[global_index(whole, block, i)];
        (*b)[i] = whole->b[global_index(whole, block, i)];
    }
    p.wavenumber = k;
    return p;
}

hb_problem local_problem(MPI_Comm comm, const whole_problem *whole, double complex **b) {
    const hb_problem_3d part = local_part(comm, whole, b);
    hb_problem p = {part.nx,
                    part.nz,
                    part.spacing,
                    part.boundary,
                    .wavenumber = part.wavenumber,
                    .free_surface = part.free_surface,
                    .quality = part.quality};
    hb_decompose(comm, p.nx, p.nz, &p.block, &(hb_message){{0}});
    return p;
}

typedef struct {
    whole_solution *solution;
    double complex *values;
    size_t count;
} keeper;

static int keep_solution(void *data, size_t source, const double complex *u,
                         const hb_statistics *statistics, const hb_message *warning) {
    const keeper *const k = data;
    (void)warning;
    memcpy(k->values, u, k->count * sizeof *u);
    k->solution->statistics = *statistics;
    return (int)source;
}

// `points` has one source, or is NULL for the problem's b.
static void solve_here(MPI_Comm comm, const whole_problem *whole, const hb_survey_3d *points,
                       const hb_options *options, whole_solution *s, double complex *u) {
    double complex *b = NULL;
    const hb_problem_3d p = local_part(comm, whole, &b);
    const hb_box block = block_of(&p);
    hb_solver *solver = NULL;
    keeper kept = {s, b, (size_t)hb_box_nodes(block)};
    hb_survey_3d survey = points ? *points : (hb_survey_3d){NULL};
    survey.on_solution = keep_solution;
    survey.data = &kept;
    s->status = hb_solver_create_3d(comm, &p, options, &solver, &s->message);
    if (s->status == HB_OK)
        s->status = points ? hb_solve_survey_3d(solver, &survey, &s->message)
                           : hb_solve(solver, b, b, &s->statistics, &s->message);
    for (int64_t i = 0; i < hb_box_nodes(block); i++)
        u[global_index(whole, block, i)] = b[i];
    hb_solver_free(solver);
}

// Idle ranks sleep, so that the busy ones have the cores.
static void wait_for_all(void) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; !done; nanosleep(&(struct timespec){0, 500000}, NULL))
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
}

static whole_solution solve_on_first(int ranks, const whole_problem *whole,
                                     const hb_survey_3d *points, hb_options options) {
    int rank = 0;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank < ranks, rank, &comm);
    options.threads = options.threads ? options.threads : 1;
    whole_solution s = {0};
    double complex *const u = allocate((size_t)hb_nodes(size_of(whole)), sizeof *u);
    if (rank < ranks)
        solve_here(comm, whole, points, &options, &s, u);
    wait_for_all();
    MPI_Comm_free(&comm);
    MPI_Bcast(&s, sizeof s, MPI_BYTE, 0, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, u, (int)(2 * hb_nodes(size_of(whole))), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    s.u = u;
    return s;
}

whole_solution solve_on(int ranks, const whole_problem *whole, hb_options options) {
    return solve_on_first(ranks, whole, NULL, options);
}

whole_solution solve_point_3d_on(int ranks, const whole_problem *whole, hb_point_3d source,
                                 hb_options options) {
    const whole_solution s = solve_on_first(ranks, whole, &(hb_survey_3d){&source, 1}, options);
    if (s.status != HB_OK)
        fail_msg("%s", s.message.text);
    return s;
}

const double complex *traces_on(int ranks, const whole_problem *whole, hb_point_3d source,
                                const hb_point_3d *receivers, int count, hb_options options) {
    const hb_survey_3d survey = {&source, 1, .receivers = receivers,
                                 .receiver_count = (size_t)count,
                                 .traces = allocate((size_t)count, sizeof(double complex))};
    const whole_solution s = solve_on_first(ranks, whole, &survey, options);
    if (s.status != HB_OK || s.statistics.stop != HB_CONVERGED)
        fail_msg("%s %s", hb_stop_name(s.statistics.stop), s.message.text);
    MPI_Bcast(survey.traces, count, MPI_C_DOUBLE_COMPLEX, 0, MPI_COMM_WORLD);
    return survey.traces;
}

whole_solution solve_point_on(int ranks, const whole_problem *whole, hb_point source,
                              hb_options options) {
    return solve_point_3d_on(ranks, whole, (hb_point_3d){source.x, 0, source.z}, options);
}

whole_solution converged_on(int ranks, const whole_problem *whole, hb_options options) {
    const whole_solution s = solve_on(ranks, whole, options);
    if (s.status != HB_OK || s.statistics.stop != HB_CONVERGED)
        fail_msg("%s on %d ranks: %s %s", options.precond ? options.precond : "the default", ranks,
                 hb_stop_name(s.statistics.stop), s.message.text);
    return s;
}

double complex *whole_field(const whole_problem *whole, hb_block block, const double complex *u) {
    const hb_box own = hb_box_at(hb_xz(block.x0, block.z0), hb_size_2d(block.nx, block.nz));
    double complex *const all = allocate((size_t)hb_nodes(size_of(whole)), sizeof *all);
    for (int64_t i = 0; i < block.nx * block.nz; i++)
        all[global_index(whole, own, i)] = u[i];
    MPI_Allreduce(MPI_IN_PLACE, all, (int)(2 * hb_nodes(size_of(whole))), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    return all;
}

double field_difference(const whole_problem *whole, const double complex *u,
                        const double complex *v) {
    double difference = 0;
    double size = 0;
    for (int64_t i = 0; i < hb_nodes(size_of(whole)); i++) {
        difference += creal((u[i] - v[i]) * conj(u[i] - v[i]));
        size += creal(v[i] * conj(v[i]));
    }
    return sqrt(difference / size);
}

const hb_krylov_method *next_krylov_method(const hb_krylov_method *method) {
    method = method ? method + 1 : hb_krylov_methods;
    while (method->name && method->stationary)
        method++;
    return method->name ? method : NULL;
}

// cmocka's lines about tests that pass or are skipped.
static bool is_routine(const char *line) {
    static const char *const marks[] = {"[====", "[ RUN", " OK ]", "PASSED", "SKIPPED"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strstr(line, marks[i]))
            return true;
    return false;
}

static ssize_t show_failures(void *rank, const char *text, size_t length) {
    const list lines = split(trimmed(text, length), "\n");
    for (size_t i = 0; i < lines.count; i++) {
        if (!is_routine(lines.items[i]))
            dprintf(STDERR_FILENO, "rank %d: %s\n", *(const int *)rank, lines.items[i]);
        if (strstr(lines.items[i], "[  FAILED  ]"))
            MPI_Abort(MPI_COMM_WORLD, 1);
    }
    return (ssize_t)length;
}

void start_ranks(void) {
    static int rank;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        return;
    stdout = stderr = fopencookie(&rank, "w", (cookie_io_functions_t){.write = show_failures});
    setvbuf(stdout, NULL, _IOLBF, 0);
}

int own_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int stop_ranks(int failures) {
    MPI_Finalize();
    return failures;
}
