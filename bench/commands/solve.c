// `helmbench solve`: one problem, solved through the library's public interface.
#include "bench/commands/commands.h"
#include "bench/machine/markers.h"
#include "bench/micro/roof.h"
#include "bench/results/file.h"
#include "bench/solve/accuracy.h"
#include "bench/solve/build.h"
#include "bench/solve/options.h"
#include "bench/solve/prepare.h"
#include "bench/solve/survey.h"
#include "bench/text/files.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    MPI_Comm comm;
    int rank, ranks;
    solve_case asked;
    solve_case reference; // and the field to compare with it, for --reference-ppw
    placement where;
    FILE *report; // for progress and the summary; NULL on the ranks that stay silent
    survey survey;
} session;

static hb_status prepare(session *s, solve_settings *settings, hb_message *message) {
    const double memory = available_memory();
    settings->solver.threads = s->where.threads;
    settings->solver.memory_limit = (size_t)fmin(memory / s->where.node_ranks, 1e18);
    settings->hints.memory = settings->solver.memory_limit;
    settings->solver.monitor = progress_on_iteration;
    settings->solver.monitor_data = &s->survey.progress;
    settings->solver.on_phase = marker_on_phase;
    settings->solver.on_phase_data = &s->where.threads;
    const double share = (double)s->where.node_ranks / s->ranks;
    TRY(agree(s->comm, case_prepare(settings, s->comm, s->ranks, &s->asked, message), message));
    TRY(outputs_open(&s->survey.outputs, s->comm, &s->asked, message));
    TRY(outputs_settle_method(&s->survey.outputs, &s->asked, message));
    if (settings->reference_ppw != 0) {
        TRY(prepare_reference(settings, &s->asked, s->comm, &s->reference, message));
        TRY(case_check_memory(&s->reference, share, memory, message));
        TRY(case_open_file(&s->reference, message));
    }
    TRY(case_check_memory(&s->asked, share, memory, message));
    return case_open_file(&s->asked, message);
}

static void warn(const session *s, const char *text) {
    if (s->rank == 0 && text && *text)
        print_warning("%s", text);
}

static void describe(const session *s) {
    const solve_case *const c = &s->asked;
    const hb_options *const o = &c->settings.solver;
    fputs(case_model_text(c), s->report);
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
    const hb_absorbing_layer layer = s->survey.outcome.layer;
    if (layer.most_cells > 0)
        fprintf(s->report, "%s absorbing layer of %s%" PRId64 " cells%s\n", layer.kind,
                layer.least_cells < layer.most_cells ? format("%" PRId64 " to ", layer.least_cells)
                                                     : "",
                layer.most_cells,
                case_is_3d(c) ? format("; %" PRId64 " nodes with it", layer.nodes) : "");
    if (c->chose_direct)
        fprintf(s->report, "%s was chosen as sooner than dmg for %zu source%s%s\n", o->precond,
                c->sources.count, c->sources.count > 1 ? "s" : "",
                layer.most_cells > 0
                    ? "; their layers differ, so give --precond to match another run's field"
                    : "");
}

static hb_status set_up(session *s, hb_message *message) {
    survey *const v = &s->survey;
    MPI_Barrier(s->comm);
    const double start = MPI_Wtime();
    TRY(build_inspected_solver(s->comm, &s->asked, s->asked.settings.plot != NULL,
                               (medium_inspector){outputs_expect_medium, &v->outputs}, &v->solver,
                               message));
    v->outcome.setup_s = MPI_Wtime() - start;
    v->outcome.layer = hb_solver_layer(v->solver);
    v->progress = (progress){.report = s->report,
                             .keeps_history = s->rank == 0 && s->asked.settings.history,
                             .start = start};
    return HB_OK;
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
    survey *const v = &s->survey;
    result_row row = outcome_row(s->comm, &v->outcome, &s->asked, &s->where);
    double error = NAN; // the reference comes after the row, so that its memory does not count
    if (v->probes.values && v->extra.status == HB_OK)
        v->extra.status =
            measure_error(s->comm, &s->reference, &v->probes, &error, &v->extra.message);
    row_set_number(&row, COL_FIELD_ERROR, error);
    row_set_number(&row, COL_MEMORY_GBS, measure_bandwidth(s) / 1e9);
    if (s->report)
        print_summary(s->report, &row);
    if (s->report && v->outcome.earlier > 0)
        fprintf(s->report, "%-15s at source %zu; the times%s are those of this run alone\n",
                "resumed", v->outcome.earlier + 1, settings->history ? " and the history" : "");
    if (v->outcome.earlier > 0)
        mark_as_resumed(&row, &v->outcome);
    if (s->rank == 0 && settings->csv)
        TRY(table_append(settings->csv, (result_table){&row, 1}, message));
    if (s->rank == 0 && settings->history)
        TRY(write_text(settings->history, table_text(v->progress.history), message));
    return HB_OK;
}

static hb_status run_session(session *s, solve_settings *settings, hb_message *message) {
    survey *const v = &s->survey;
    TRY(agree(s->comm, prepare(s, settings, message), message));
    if (s->rank == 0 && !settings->quiet)
        s->report = settings->csv && equal(settings->csv, "-") ? stderr : stdout;

    const list warnings = case_warnings(&s->asked);
    for (size_t i = 0; i < warnings.count; i++)
        warn(s, warnings.items[i]);
    TRY(set_up(s, message));
    s->asked.settings.solver = *hb_solver_options(v->solver);
    warn_if_shared(s->comm, &s->where);
    warn(s, message->text);
    if (s->report)
        describe(s);
    markers_open();
    const hb_status status = survey_solve(v, message);
    markers_close();
    hb_solver_free(v->solver);
    if (status == HB_OK || v->outcome.total.stop != HB_CONVERGED)
        TRY(publish(s, message));
    if (status == HB_OK && v->extra.status != HB_OK)
        return FAIL(message, HB_FAILED, "%s", v->extra.message.text);
    return status == HB_OK ? outcome_check(&v->outcome, message) : status;
}

static hb_status solve(list arguments, hb_message *message) {
    session s = {.comm = MPI_COMM_WORLD};
    MPI_Comm_rank(s.comm, &s.rank);
    MPI_Comm_size(s.comm, &s.ranks);
    s.survey = (survey){.comm = s.comm, .asked = &s.asked};
    solve_settings settings = {0};
    TRY(command_parse(&solve_command, arguments, &settings, &(list){0}, message));
    s.where = find_placement(s.comm, settings.solver.threads);
    const hb_status status = run_session(&s, &settings, message);
    outputs_close(&s.survey.outputs);
    return status;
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
