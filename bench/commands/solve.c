// `helmbench solve`: one problem, solved through the library's public interface.
#include "bench/commands/commands.h"
#include "bench/machine/markers.h"
#include "bench/micro/roof.h"
#include "bench/model/velocity_reader.h"
#include "bench/results/file.h"
#include "bench/solve/accuracy.h"
#include "bench/solve/build.h"
#include "bench/solve/options.h"
#include "bench/solve/outcome.h"
#include "bench/solve/picture.h"
#include "bench/solve/prepare.h"
#include "bench/solve/traces.h"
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
    solve_case asked;
    solve_case reference; // and the field to compare with it, for --reference-ppw
    probes probes;
    placement where;
    FILE *report; // for progress and the summary; NULL on the ranks that stay silent
    hb_solver *solver;
    outcome outcome;
    result_table history;
    bool advised; // whether the solver's standing warning has been shown
    wavefield output;
    double complex *scaled; // room for a field times its amplitude, if such fields are shown
    step_result solution;   // of keeping the latest field
    step_result extra; // of the picture or the reference, whose failure must not cost the results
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
    if (s->rank == 0 && s->asked.settings.history) {
        result_row row = {0};
        row_set(&row, COL_SOURCE, format("%d", s->outcome.solves + 1));
        row_set_number(&row, COL_ITERATION, iteration);
        row_set_number(&row, COL_RESIDUAL, residual);
        row_set_number(&row, COL_SECONDS, now - s->start);
        table_add(&s->history, row);
    }
}

static hb_status check_outputs(const solve_settings *s, hb_message *message) {
    const char *const paths[] = {s->output, s->history, s->plot,        s->csv,
                                 s->traces, s->model,   s->source_file, s->receiver_file};
    enum { OUTPUTS = 5 }; // inputs may share a file
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        for (size_t j = 0; j < i && j < OUTPUTS; j++)
            if (paths[i] && paths[j] && equal(absolute_path(paths[i]), absolute_path(paths[j])))
                return REFUSE(message, "'%s' is named by two options; give each its own file",
                              paths[i]);
    if (s->output)
        TRY(whole_file_check(s->output, message));
    if (s->history)
        TRY(whole_file_check(s->history, message));
    if (s->traces)
        TRY(traces_check(s, message));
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
    const double share = (double)s->where.node_ranks / s->ranks;
    TRY(agree(s->comm, case_prepare(settings, s->comm, s->ranks, &s->asked, message), message));
    TRY(case_choose_method(&s->asked, s->comm, s->ranks, message));
    if (settings->reference_ppw != 0) {
        TRY(prepare_reference(settings, &s->asked, s->comm, &s->reference, message));
        TRY(case_check_memory(&s->reference, share, memory, message));
        TRY(case_open_file(&s->reference, message));
    }
    TRY(case_check_memory(&s->asked, share, memory, message));
    TRY(case_open_file(&s->asked, message));
    return s->rank == 0 ? check_outputs(settings, message) : HB_OK;
}

static void warn(const session *s, const char *text) {
    if (s->rank == 0 && text && *text)
        print_warning("%s", text);
}

static void describe(const session *s) {
    const solve_case *const c = &s->asked;
    const hb_options *const o = &c->settings.solver;
    if (c->file.format)
        fprintf(s->report, "%s\ngrid spacing %.4g m, over %g x %g m; %s at %.12g,%.12g\n",
                velocity_file_summary(&c->file), c->problem.spacing, c->model.width,
                c->problem.spacing * (double)(c->problem.nz - 1),
                c->sources.count > 1 ? "first source" : "source",
                case_coordinates(c, *c->sources.items).x, case_coordinates(c, *c->sources.items).z);
    fprintf(s->report, "%s, %s nodes, %s, %.1f points per wavelength\n", c->model.name,
            size_text(grid_of(&c->problem)),
            c->settings.k != 0 ? format("k = %g", c->scale) : format("%g Hz", c->scale),
            case_ppw(c));
    fprintf(s->report, "%s scheme%s%s; %s with %s", o->scheme,
            c->problem.free_surface ? ", free surface" : "",
            c->problem.quality != 0 ? format(", Q = %g", c->problem.quality) : "", o->krylov,
            o->precond);
    if (o->coarse_op)
        fprintf(s->report, " (%s, %s to %g)", o->coarse_op, o->coarse_krylov, o->coarse_tol);
    fprintf(s->report, ", %s precision, %s kernels, %d x %d ranks x threads\n", o->precision,
            o->isa, s->ranks, o->threads);
    const hb_absorbing_layer layer = s->outcome.layer;
    if (layer.most_cells > 0)
        fprintf(s->report, "%s absorbing layer of %s%" PRId64 " cells\n", layer.kind,
                layer.least_cells < layer.most_cells ? format("%" PRId64 " to ", layer.least_cells)
                                                     : "",
                layer.most_cells);
    if (c->chose_direct)
        fprintf(s->report, "%s was chosen as sooner than dmg for %zu source%s%s\n", o->precond,
                c->sources.count, c->sources.count > 1 ? "s" : "",
                layer.most_cells > 0
                    ? "; their layers differ, so give --precond to match another run's field"
                    : "");
}

static hb_status set_up(session *s, hb_message *message) {
    MPI_Barrier(s->comm);
    s->start = MPI_Wtime();
    TRY(build_solver(s->comm, &s->asked, s->asked.settings.plot != NULL, &s->solver, message));
    s->outcome.setup_s = MPI_Wtime() - s->start;
    s->outcome.layer = hb_solver_layer(s->solver);
    return HB_OK;
}

static void apply_amplitude(double amplitude, const double complex *unit, size_t count,
                            double complex *scaled) {
    for (size_t i = 0; i < count; i++) // a product with zero could be printed as -0
        scaled[i] = amplitude == 0 ? 0 : amplitude * unit[i];
}

static size_t block_nodes(const solve_case *c) {
    return (size_t)hb_box_nodes(block_of(&c->problem));
}

// The twins are far slower than a direct solver's substitution, and all sources run on the same
// kernels. So of a survey they check the first and the last.
static hb_statistics checked_with_twins(session *s, size_t source, hb_statistics statistics) {
    hb_message why;
    if ((source == 0 || source + 1 == s->asked.sources.count) &&
        from_library(hb_check_residual(s->solver, &statistics, &why), &why) != HB_OK)
        s->outcome.fault = format("%s", why.text);
    return statistics;
}

// Keeps one source's field. It fails if that did not converge. `u` is that of a unit source, so
// that the fingerprint and the field's error judge the solve whatever the amplitude, even zero.
static hb_status take_solution(session *s, size_t source, const double complex *u,
                               const hb_statistics *statistics, const hb_message *warning,
                               hb_message *message) {
    solve_case *const c = &s->asked;
    warn(s, s->advised ? NULL : warning->text);
    s->advised = *warning->text != '\0';
    const hb_statistics checked = checked_with_twins(s, source, *statistics);
    outcome_add(&s->outcome, &checked);
    outcome_add_field(&s->outcome, &c->problem, u);
    if (statistics->stop != HB_CONVERGED)
        return explain_failure(&s->outcome, c, message);
    if (s->scaled)
        apply_amplitude(c->source_labels.amplitudes[source], u, block_nodes(c), s->scaled);
    const double complex *const shown = s->scaled ? s->scaled : u;
    if (c->settings.output)
        TRY(wavefield_write(&s->output, &c->problem, (int)source, shown, message));
    if (source == 0 && c->settings.reference_ppw != 0)
        s->probes = take_probes(s->comm, c, u);
    if (source == 0 && c->settings.plot)
        s->extra.status = picture_draw(s->comm, c, shown, &s->extra.message);
    return HB_OK;
}

static int on_solution(void *data, size_t source, const double complex *u,
                       const hb_statistics *statistics, const hb_message *warning) {
    session *const s = data;
    s->solution.status = take_solution(s, source, u, statistics, warning, &s->solution.message);
    return s->solution.status != HB_OK;
}

// Stops at the first source that does not converge.
static hb_status solve_sources(session *s, hb_message *message) {
    const solve_case *const c = &s->asked;
    const double *const amplitudes = c->source_labels.amplitudes;
    const bool scales_fields = amplitudes && (c->settings.output || c->settings.plot);
    const size_t values = c->sources.count * c->receivers.count;
    double complex *const traces = zeros_on_all_ranks(
        s->comm, values + (scales_fields ? block_nodes(c) : 0), sizeof *traces, message);
    if (!traces)
        return HB_FAILED;
    s->scaled = scales_fields ? traces + values : NULL;
    const hb_survey_3d survey = {c->sources.items,   c->sources.count,   on_solution, s,
                                 c->receivers.items, c->receivers.count, traces};
    hb_status status = HB_FAILED;
    if (from_library(hb_solve_survey_3d(s->solver, &survey, message), message) == HB_OK) {
        for (size_t i = 0; amplitudes && i < c->sources.count; i++) {
            double complex *const gather = traces + i * c->receivers.count;
            apply_amplitude(amplitudes[i], gather, c->receivers.count, gather);
        }
        const bool writes = s->rank == 0 && c->settings.traces;
        status = agree(s->comm, writes ? traces_write(c, traces, message) : HB_OK, message);
    } else if (s->solution.status != HB_OK) {
        *message = s->solution.message;
        status = s->solution.status;
    }
    hb_zeros_free(traces);
    return status;
}

static hb_status solve_forcing(session *s, hb_message *message) {
    const solve_case *const c = &s->asked;
    double complex *const u = zeros_on_all_ranks(s->comm, block_nodes(c), sizeof *u, message);
    if (!u)
        return HB_FAILED;
    model_forcing(&c->model, c->scale, &c->problem, u);
    hb_statistics statistics;
    hb_status status = HB_FAILED;
    if (from_library(hb_solve(s->solver, u, u, &statistics, message), message) == HB_OK)
        status = take_solution(s, 0, u, &statistics, message, message);
    hb_zeros_free(u);
    return status;
}

static hb_status solve_and_store(session *s, hb_message *message) {
    const solve_settings *const settings = &s->asked.settings;
    if (settings->output)
        TRY(wavefield_begin(&s->output, s->comm, settings->output, &s->asked.problem,
                            (int)s->asked.sources.count, message));
    const hb_status status =
        s->asked.model.forcing ? solve_forcing(s, message) : solve_sources(s, message);
    return settings->output ? wavefield_end(&s->output, status, message) : status;
}

static double measure_bandwidth(const session *s) {
    static const double MEMORY_SHARE = 0.8;
    const int samples = s->asked.settings.bandwidth_samples;
    if (samples == 0 || SIMULATED)
        return NAN;
    const double affordable = MEMORY_SHARE * available_memory() / s->where.node_ranks;
    roofs r = roofs_create(s->comm, &s->where, affordable, false);
    return memory_bandwidth(&r, samples);
}

static hb_status publish(session *s, hb_message *message) {
    const solve_settings *const settings = &s->asked.settings;
    result_row row = outcome_row(s->comm, &s->outcome, &s->asked, &s->where);
    double error = NAN; // the reference comes after the row, so that its memory does not count
    if (s->probes.values && s->extra.status == HB_OK)
        s->extra.status =
            measure_error(s->comm, &s->reference, &s->probes, &error, &s->extra.message);
    row_set_number(&row, COL_FIELD_ERROR, error);
    row_set_number(&row, COL_MEMORY_GBS, measure_bandwidth(s) / 1e9);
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

    const list warnings = case_warnings(&s.asked);
    for (size_t i = 0; i < warnings.count; i++)
        warn(&s, warnings.items[i]);
    TRY(set_up(&s, message));
    s.asked.settings.solver = *hb_solver_options(s.solver);
    warn_if_shared(s.comm, &s.where);
    warn(&s, message->text);
    if (s.report)
        describe(&s);
    markers_open();
    const hb_status status = solve_and_store(&s, message);
    markers_close();
    hb_solver_free(s.solver);
    if (status == HB_OK || s.outcome.total.stop != HB_CONVERGED)
        TRY(publish(&s, message));
    if (status == HB_OK && s.extra.status != HB_OK)
        return FAIL(message, HB_FAILED, "%s", s.extra.message.text);
    return status == HB_OK ? outcome_check(&s.outcome, message) : status;
}

const command solve_command = {
    .name = "solve",
    .operands = "(--problem NAME | --model FILE) (--k K | --freq HZ) [options]",
    .summary = "Solve one problem, and time it",
    .leading_options = case_options,
    .options = output_options,
    .run = solve,
    .parallel = true,
    .examples =
        "helmbench solve --problem wedge --freq 80 --plot wedge.png\n"
        "helmbench solve --problem wedge --dim 3 --freq 20 --plot wedge.png\n"
        "helmbench solve --problem mp2b --k 100 --precond apd --csv runs.csv\n"
        "mpirun -np 2 helmbench solve --model vp.segy --spacing 10 --freq 15 --output u.npy"};
