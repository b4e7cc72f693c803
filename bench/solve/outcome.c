// The result of `solve`: gathered from the ranks into a row, and shown to the user.
#include "bench/solve/outcome.h"

#include <math.h>

void outcome_add(outcome *o, const hb_statistics *one) {
    hb_statistics *const t = &o->total;
    if (o->solves++ == 0)
        o->first_solve_s = one->solve_s;
    o->all_iterations += one->iterations;
    o->missed = o->missed || one->stop != HB_CONVERGED || one->residual > one->promised_residual;
    t->stop = one->stop;
    t->iterations = (int)hb_max(t->iterations, one->iterations);
    t->cycles = (int)hb_max(t->cycles, one->cycles);
    t->residual = one->residual <= t->residual ? t->residual : one->residual;
    t->coarse_iterations += (one->coarse_iterations - t->coarse_iterations) / o->solves;
    t->coarse_failures += one->coarse_failures;
    t->solve_s += one->solve_s;
    t->coarse_solve_s += one->coarse_solve_s;
    for (int phase = 0; phase < HB_PHASES; phase++)
        t->phase_s[phase] += one->phase_s[phase];
    t->messages += one->messages;
    t->message_bytes += one->message_bytes;
    t->reductions += one->reductions;
    t->allocated_bytes = one->allocated_bytes;
}

typedef struct {
    double sum, mean, greatest;
} spread;

static spread over_ranks(MPI_Comm comm, double mine) {
    int ranks = 0;
    spread s = {0};
    MPI_Comm_size(comm, &ranks);
    MPI_Allreduce(&mine, &s.sum, 1, MPI_DOUBLE, MPI_SUM, comm);
    MPI_Allreduce(&mine, &s.greatest, 1, MPI_DOUBLE, MPI_MAX, comm);
    s.mean = s.sum / ranks;
    return s;
}

static void add_times(MPI_Comm comm, const outcome *o, record *row) {
    const double setup = over_ranks(comm, o->setup_s).greatest;
    const double solve = over_ranks(comm, o->total.solve_s).greatest;
    const double further = over_ranks(comm, o->total.solve_s - o->first_solve_s).greatest;
    record_set_real(row, "setup_s", setup);
    record_set_real(row, "solve_s", solve);
    record_set_real(row, "total_s", setup + solve);
    record_set_real(row, "further_source_s", o->solves > 1 ? further / (o->solves - 1) : NAN);
    // Simulated ranks share one process, so each counts what it has allocated.
    const spread memory =
        over_ranks(comm, (SIMULATED ? (double)o->total.allocated_bytes : peak_memory()) / 1e6);
    record_set_real(row, "peak_mb", memory.sum);
    record_set_real(row, "largest_rank_mb", memory.greatest);
    for (hb_phase phase = 0; phase < HB_PHASES; phase++) {
        const spread time = over_ranks(comm, o->total.phase_s[phase]);
        record_set_real(row, format("%s_s", hb_phase_name(phase)), time.mean);
        record_set_real(row, format("%s_imbalance", hb_phase_name(phase)),
                        time.mean > 0 ? time.greatest / time.mean : NAN);
    }
    record_set_real(row, "coarse_solve_s", over_ranks(comm, o->total.coarse_solve_s).mean);
}

// Per outer iteration. Messages and bytes are summed over the ranks, and leave out MUMPS's.
static void add_traffic(MPI_Comm comm, const outcome *o, record *row) {
    const spread messages = over_ranks(comm, (double)o->total.messages / o->all_iterations);
    record_set_real(row, "messages_per_iteration", messages.sum);
    record_set_real(row, "largest_rank_messages", messages.greatest);
    record_set_real(row, "bytes_per_iteration",
                    over_ranks(comm, (double)o->total.message_bytes / o->all_iterations).sum);
    record_set_real(row, "reductions_per_iteration",
                    (double)o->total.reductions / o->all_iterations);
}

void outcome_add_field(outcome *o, const hb_problem *problem, const double complex *u) {
    const hb_block b = problem->block;
    const hb_layout grid = {.x0 = b.x0, .z0 = b.z0, .global_nx = problem->nx};
    for (int64_t z = 0; z < b.nz; z++)
        for (int64_t x = 0; x < b.nx; x++, u++) {
            const double complex noise = hb_noise(&grid, (uint64_t)o->solves, x, z);
            o->projection += creal(noise) * creal(*u) + cimag(noise) * cimag(*u);
            o->square += creal(*u) * creal(*u) + cimag(*u) * cimag(*u);
        }
}

record outcome_row(MPI_Comm comm, const outcome *o, const plan *p, const placement *where) {
    const hb_statistics *const t = &o->total;
    int ranks = 0;
    MPI_Comm_size(comm, &ranks);
    record row = {0};
    settings_to_record(&p->settings, &row);
    record_set_count(&row, "ranks", ranks);
    record_set(&row, "status", hb_stop_name(t->stop));
    record_set(&row, "check", o->missed ? "failed" : "passed");
    record_set_count(&row, "iterations", t->iterations);
    record_set_count(&row, "cycles", t->cycles);
    record_set_real(&row, "coarse_iterations", t->coarse_iterations);
    record_set_count(&row, "coarse_failures", t->coarse_failures);
    record_set_real(&row, "residual", t->residual);
    record_set_count(&row, "unknowns", p->problem.nx * p->problem.nz);
    record_set_real(&row, "kh", 2 * M_PI / plan_ppw(p));
    const double fingerprint =
        over_ranks(comm, o->projection).sum / sqrt(over_ranks(comm, o->square).sum);
    record_set(&row, "fingerprint", isfinite(fingerprint) ? format("%.9f", fingerprint) : "");
    add_times(comm, o, &row);
    add_traffic(comm, o, &row);
    add_provenance(&row, where);
    return row;
}

void print_summary(FILE *out, const record *row) {
    fprintf(out, "%-15s %s%s\n", "status", record_get(row, "status"),
            SIMULATED ? "; the times are SIMULATED" : "");
    fprintf(out, "%-15s %s", "iterations", record_get(row, "iterations"));
    if (*record_get(row, "coarse_op"))
        fprintf(out, ", with %.1f per coarse solve", record_number(row, "coarse_iterations"));
    if (record_number(row, "coarse_failures") > 0)
        fprintf(out, " (%s stopped short of --coarse-tol)", record_get(row, "coarse_failures"));
    fprintf(out, "\n%-15s %.2e%s\n", "true residual", record_number(row, "residual"),
            record_is(row, "check", "failed") ? ", which fails the check" : "");
    fprintf(out, "%-15s %.3f s: set-up %.3f s, solve %.3f s\n", "time",
            record_number(row, "total_s"), record_number(row, "setup_s"),
            record_number(row, "solve_s"));
    for (hb_phase phase = 0; phase < HB_PHASES; phase++) {
        const double seconds = record_number(row, format("%s_s", hb_phase_name(phase)));
        fprintf(out, "  %-13s %.3f s %3.0f%%\n", hb_phase_name(phase), seconds,
                100 * seconds / record_number(row, "solve_s"));
    }
    if (*record_get(row, "further_source_s"))
        fprintf(out, "%-15s %.3f s\n", "further source", record_number(row, "further_source_s"));
    fprintf(out, "%-15s %.0f MB\n", "peak memory", record_number(row, "peak_mb"));
}

hb_status explain_failure(const outcome *o, const plan *p, hb_message *message) {
    static const char *const advice[] = {
        [HB_MAX_ITER] = "no convergence within --max-iter; raise it, or use a finer grid or a "
                        "stronger preconditioner",
        [HB_BREAKDOWN] = "the Krylov method broke down; try --krylov fgmres",
        [HB_STAGNATED] = "no convergence, as the residual stopped falling; loosen --tol, or try "
                         "--krylov fgmres with --precision double",
        [HB_NOT_FINITE] = "the iteration gave NaN or infinity; check that the grid resolves the "
                          "waves, or try --precision double"};
    return FAIL(message, HB_FAILED, "%s (residual %.2e after %d iterations, for --tol %g)",
                advice[o->total.stop], o->total.residual, o->total.iterations,
                p->settings.solver.tol);
}
