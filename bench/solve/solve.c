// `helmbench solve`: one problem, solved through the library's public interface.
#include "bench/commands.h"
#include "bench/markers.h"
#include "bench/results/file.h"
#include "bench/solve/outcome.h"
#include "bench/solve/picture.h"
#include "bench/solve/wavefield.h"
#include "bench/text/files.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    hb_status status;
    hb_message message;
} step_result;

typedef struct {
    MPI_Comm comm;
    int rank, ranks;
    plan plan;
    placement where;
    FILE *report; // for progress and the summary; NULL on the ranks that stay silent
    hb_solver *solver;
    outcome outcome;
    result_table history;
    wavefield output;
    step_result solution; // of keeping the latest field
    step_result picture;  // one that fails must not cost the results
    double start, last_report;
} session;

static void monitor(void *data, int iteration, double residual) {
    enum { ALL_SHOWN = 30 }; // after these, at most one line a second
    session *const s = data;
    const double now = MPI_Wtime();
    if (s->report && (iteration <= ALL_SHOWN || now - s->last_report > 1)) {
        fprintf(s->report, "  iteration %3d  residual %.2e  %7.2f s\n", iteration, residual,
                now - s->start);
        s->last_report = now;
    }
    if (s->rank == 0 && s->plan.settings.history) {
        result_row row = {0};
        row_set(&row, COL_SOURCE, format("%d", s->outcome.solves + 1));
        row_set_number(&row, COL_ITERATION, iteration);
        row_set_number(&row, COL_RESIDUAL, residual);
        row_set_number(&row, COL_SECONDS, now - s->start);
        table_add(&s->history, row);
    }
}

static hb_status check_outputs(const solve_settings *s, hb_message *message) {
    const char *const paths[] = {s->output, s->history, s->plot, s->csv, s->model};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        for (size_t j = 0; j < i; j++)
            if (paths[i] && paths[j] && equal(absolute_path(paths[i]), absolute_path(paths[j])))
                return REFUSE(message, "'%s' is named by two options; give each its own file",
                              paths[i]);
    if (s->output)
        TRY(whole_file_check(s->output, message));
    if (s->history)
        TRY(whole_file_check(s->history, message));
    if (s->plot)
        TRY(picture_check(s->plot, message));
    return s->csv ? table_check_append(s->csv, message) : HB_OK;
}

static hb_status prepare(session *s, solve_settings *settings, hb_message *message) {
    const double memory = available_memory();
    settings->solver.threads = s->where.threads;
    settings->solver.memory_limit = (size_t)fmin(memory / s->where.node_ranks, 1e18);
    settings->hints.memory = settings->solver.memory_limit;
    settings->solver.monitor = monitor;
    settings->solver.monitor_data = s;
    settings->solver.on_phase = marker_on_phase;
    settings->solver.on_phase_data = &s->where.threads;
    TRY(plan_create(settings, s->comm, s->ranks, &s->plan, message));
    TRY(plan_check_memory(&s->plan, (double)s->where.node_ranks / s->ranks, memory, message));
    TRY(plan_open_file(&s->plan, message));
    return s->rank == 0 ? check_outputs(settings, message) : HB_OK;
}

static void describe(const session *s) {
    const plan *const p = &s->plan;
    const hb_options *const o = &p->settings.solver;
    if (p->file.format)
        fprintf(s->report, "%s\ngrid spacing %.4g m, over %g x %g m; %s at %g,%g\n",
                velocity_file_summary(&p->file), p->problem.spacing, p->model.width,
                p->problem.spacing * (double)(p->problem.nz - 1),
                p->settings.sources.count > 1 ? "first source" : "source",
                p->settings.sources.items->x, p->settings.sources.items->z);
    fprintf(s->report, "%s, %" PRId64 "x%" PRId64 " nodes, %s, %.1f points per wavelength\n",
            p->model.name, p->problem.nx, p->problem.nz,
            p->settings.k != 0 ? format("k = %g", p->scale) : format("%g Hz", p->scale),
            plan_ppw(p));
    fprintf(s->report, "%s with %s", o->krylov, o->precond);
    if (o->coarse_op)
        fprintf(s->report, " (%s, %s to %g)", o->coarse_op, o->coarse_krylov, o->coarse_tol);
    fprintf(s->report, ", %s precision, %s kernels, %d x %d ranks x threads\n", o->precision,
            o->isa, s->ranks, o->threads);
}

// An array of zeros for this rank's block, or NULL on every rank.
static void *block_array(const session *s, size_t size, hb_message *message) {
    const hb_block block = s->plan.problem.block;
    void *const array = hb_zeros_create((size_t)(block.nx * block.nz) * size);
    const hb_status status =
        array ? HB_OK : FAIL(message, HB_NO_MEMORY, "out of memory; use a coarser grid");
    if (agree(s->comm, status, message) == HB_OK)
        return array;
    hb_zeros_free(array);
    return NULL;
}

static hb_status set_up(session *s, hb_message *message) {
    plan *const p = &s->plan;
    MPI_Barrier(s->comm);
    s->start = MPI_Wtime();
    TRY(hb_decompose(s->comm, p->problem.nx, p->problem.nz, &p->problem.block, message));
    double *const k = block_array(s, sizeof *k, message);
    hb_status status = HB_NO_MEMORY;
    if (k)
        status = agree(s->comm,
                       model_wavenumbers(&p->model, &p->file.raster, p->scale, &p->problem,
                                         s->where.threads, k, message),
                       message);
    if (!p->settings.plot)
        plan_close_file(p);
    p->problem.wavenumber = k;
    if (status == HB_OK)
        status = from_library(
            hb_solver_create(s->comm, &p->problem, &p->settings.solver, &s->solver, message),
            message);
    p->problem.wavenumber = NULL;
    hb_zeros_free(k);
    s->outcome.setup_s = MPI_Wtime() - s->start;
    return status;
}

// Keeps one source's field. It fails if that did not converge.
static hb_status take_solution(session *s, size_t source, const double complex *u,
                               const hb_statistics *statistics, hb_message *message) {
    plan *const p = &s->plan;
    outcome_add(&s->outcome, statistics);
    outcome_add_field(&s->outcome, &p->problem, u);
    if (statistics->stop != HB_CONVERGED)
        return explain_failure(&s->outcome, p, message);
    if (p->settings.output)
        TRY(wavefield_write(&s->output, &p->problem, (int)source, u, message));
    if (source == 0 && p->settings.plot)
        s->picture.status = picture_draw(s->comm, p, u, &s->picture.message);
    return HB_OK;
}

static int on_solution(void *data, size_t source, const double complex *u,
                       const hb_statistics *statistics) {
    session *const s = data;
    s->solution.status = take_solution(s, source, u, statistics, &s->solution.message);
    return s->solution.status != HB_OK;
}

// Stops at the first source that does not converge.
static hb_status solve_sources(session *s, hb_message *message) {
    const points sources = s->plan.settings.sources;
    const hb_survey survey = {sources.items, sources.count, .on_solution = on_solution, .data = s};
    if (from_library(hb_solve_survey(s->solver, &survey, message), message) == HB_OK)
        return HB_OK;
    if (s->solution.status == HB_OK)
        return HB_FAILED;
    *message = s->solution.message;
    return s->solution.status;
}

static hb_status solve_forcing(session *s, hb_message *message) {
    const plan *const p = &s->plan;
    double complex *const u = block_array(s, sizeof *u, message);
    if (!u)
        return HB_FAILED;
    model_forcing(&p->model, p->scale, &p->problem, u);
    hb_statistics statistics;
    hb_status status = HB_FAILED;
    if (from_library(hb_solve(s->solver, u, u, &statistics, message), message) == HB_OK)
        status = take_solution(s, 0, u, &statistics, message);
    hb_zeros_free(u);
    return status;
}

static hb_status solve_and_store(session *s, hb_message *message) {
    const solve_settings *const settings = &s->plan.settings;
    if (settings->output)
        TRY(wavefield_begin(&s->output, s->comm, settings->output, &s->plan.problem,
                            (int)settings->sources.count, message));
    const hb_status status =
        s->plan.model.forcing ? solve_forcing(s, message) : solve_sources(s, message);
    return settings->output ? wavefield_end(&s->output, status, message) : status;
}

static hb_status publish(session *s, hb_message *message) {
    const solve_settings *const settings = &s->plan.settings;
    result_row row = outcome_row(s->comm, &s->outcome, &s->plan, &s->where);
    if (s->report)
        print_summary(s->report, &row);
    if (s->rank == 0 && settings->csv)
        TRY(table_append(settings->csv, (result_table){&row, 1}, message));
    if (s->rank == 0 && settings->history)
        TRY(write_text(settings->history, table_text(s->history), message));
    return HB_OK;
}

static hb_status solve(list arguments, hb_message *message) {
    session s = {.comm = MPI_COMM_WORLD};
    MPI_Comm_rank(s.comm, &s.rank);
    MPI_Comm_size(s.comm, &s.ranks);
    solve_settings settings = {0};
    TRY(command_parse(&solve_command, arguments, &settings, &(list){0}, message));
    s.where = find_placement(s.comm, settings.solver.threads);
    TRY(agree(s.comm, prepare(&s, &settings, message), message));
    if (s.rank == 0 && !settings.quiet)
        s.report = settings.csv && equal(settings.csv, "-") ? stderr : stdout;

    TRY(set_up(&s, message));
    s.plan.settings.solver = *hb_solver_options(s.solver);
    warn_if_shared(s.comm, &s.where);
    if (s.rank == 0 && *message->text)
        fprintf(stderr, "helmbench: warning: %s\n", message->text);
    const char *const drift = s.rank == 0 ? plan_phase_warning(&s.plan) : NULL;
    if (drift)
        fprintf(stderr, "helmbench: warning: %s\n", drift);
    if (s.report)
        describe(&s);
    markers_open();
    const hb_status status = solve_and_store(&s, message);
    markers_close();
    hb_solver_free(s.solver);
    if (status == HB_OK || s.outcome.total.stop != HB_CONVERGED)
        TRY(publish(&s, message));
    if (status == HB_OK && s.picture.status != HB_OK)
        return FAIL(message, HB_FAILED, "%s", s.picture.message.text);
    return status;
}

const command solve_command = {.name = "solve",
                               .operands =
                                   "(--problem NAME | --model FILE) (--k K | --freq HZ) [options]",
                               .summary = "Solve one problem, and time it",
                               .leading_options = case_options,
                               .options = output_options,
                               .run = solve,
                               .parallel = true};
