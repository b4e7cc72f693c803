// Starting one run under MPI, and turning whatever happens into a row.
#include "bench/sweep/launch.h"

#include "bench/results/file.h"
#include "bench/sweep/cores.h"
#include "bench/text/files.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Cold files, pages and clocks cost little beside a run that is longer than this, in seconds.
static const double LONGEST_WARM_UP = 10;

bool is_simulator(const char *launcher) {
    return equal(stem_of(launcher), "smpirun");
}

const char *simulated_program(void) {
    return format("%s-smpi", own_path());
}

static const char *solving_program(bool simulated) {
    return simulated ? simulated_program() : own_path();
}

// FNV-1a. The commit alone misses edits that are not committed, and other flags or libraries.
const char *build_hash(bool simulated) {
    FILE *const program = fopen(solving_program(simulated), "rb");
    if (!program)
        return "";
    uint64_t hash = 14695981039346656037U;
    for (int byte = getc_unlocked(program); byte != EOF; byte = getc_unlocked(program))
        hash = (hash ^ (uint64_t)byte) * 1099511628211U;
    fclose(program);
    return hash_text(format("%" PRIx64, hash));
}

static bool is_srun(const char *launcher) {
    return equal(stem_of(launcher), "srun");
}

#if defined(OPEN_MPI)
static const char UNBOUND[] = " --oversubscribe --bind-to none";
#else
static const char UNBOUND[] = "";
#endif

static const char *binding_options(const char *program, int ranks, int threads,
                                   launch_place place) {
    if (is_srun(program)) // which does not inherit --cpus-per-task from sbatch
        return format("--ntasks=%d --cpus-per-task=%d --cpu-bind=cores", ranks, threads);
    if (is_simulator(program))
        return format("-np %d", ranks);
    if (place == CROWDED)
        return format("-np %d%s", ranks, UNBOUND);
#if defined(OPEN_MPI)
    // In a job each slot is a task, and --oversubscribe lets it have several cores.
    return format("-np %d --map-by slot:PE=%d --bind-to core%s", ranks, threads,
                  place == IN_A_JOB ? " --oversubscribe" : "");
#else
    return format("-np %d -bind-to core:%d", ranks, threads);
#endif
}

list launch_words(const char *launcher, const planned_run *run, launch_place place) {
    list words = split(launcher, " ");
    const char *const binding =
        binding_options(words.items[0], run->ranks, run_threads(run), place);
    list_extend(&words, split(binding, " "));
    return words;
}

list launch_environment(const planned_run *run, bool crowded) {
    return split(
        format("OMP_NUM_THREADS=%d %s%s", run_threads(run),
               crowded ? "OMP_PROC_BIND=false OMP_WAIT_POLICY=passive"
                       : "OMP_PLACES=cores OMP_PROC_BIND=close",
               geteuid() == 0 ? " OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1" : ""),
        " ");
}

// The solver's arrays lie on huge pages, and this puts those of MUMPS there too. Of two values for
// a tunable the later holds, so the user's come last.
static const char *tunables(void) {
    const char *const users = getenv("GLIBC_TUNABLES");
    return format("GLIBC_TUNABLES=glibc.malloc.hugetlb=1%s",
                  users && *users ? format(":%s", users) : "");
}

static void add_solver(list *words, const planned_run *run) {
    list_add(words, solving_program(is_simulator(words->items[0])));
    list_extend(words, run_arguments(run));
}

process launch_process(list launcher, const planned_run *run, double time_limit) {
    process p = {.time_limit = run->time_limit > 0 ? run->time_limit : time_limit};
    list_add(&p.environment, tunables());
    list_extend(&p.arguments, launcher);
    add_solver(&p.arguments, run);
    return p;
}

// mpirun binds to the machine's first cores, whichever it was given itself, and each MPI library
// numbers them in its own way. So each rank is a program of its own, and taskset binds it.
static list confined_words(const char *launcher, const planned_run *run, list cores) {
    const size_t threads = (size_t)run_threads(run);
    list words = split(format("%s%s", launcher, UNBOUND), " ");
    for (size_t rank = 0; rank < (size_t)run->ranks; rank++) {
        if (rank > 0) {
            add_solver(&words, run);
            list_add(&words, ":");
        }
        const list own = {cores.items + rank * threads, threads};
        list_extend(&words, split(format("-np 1 taskset -c %s", join(own, ",")), " "));
    }
    return words;
}

list launch_words_here(const char *launcher, const planned_run *run, bool crowded) {
    const char *const program = split(launcher, " ").items[0];
    if (crowded || is_srun(program) || is_simulator(program))
        return launch_words(launcher, run, crowded ? CROWDED : HERE);
    const list cores = confining_cores();
    if (cores.count < (size_t)run_cores(run))
        return launch_words(launcher, run, HERE);
    return confined_words(launcher, run, cores);
}

// The header and the row among whatever else the launcher printed.
static const char *printed_table(const char *output) {
    const column_set columns = case_columns(SOLVES);
    const char *const start = format("%s,", column_specs[columns.items[0]].name);
    const list lines = split(output, "\n");
    for (size_t i = 0; i + 1 < lines.count; i++)
        if (strncmp(lines.items[i], start, strlen(start)) == 0)
            return format("%s\n%s\n", lines.items[i], lines.items[i + 1]);
    return "";
}

static result_row launch_once(const process *p, const planned_run *run, FILE *log) {
    const char *const build = build_hash(run->simulated);
    const process_result result = process_run(p);
    if (log)
        fputs(result.err, log);
    result_table rows = {0};
    if (table_parse("", printed_table(result.out), &rows, &(hb_message){{0}}) != HB_OK ||
        rows.count != 1)
        return run_without_result(run, result.timed_out ? STATUS_TIMEOUT : STATUS_FAILED,
                                  process_complaint(&result));
    // A launcher of another MPI library starts separate solvers of one rank each.
    if (row_number(rows.rows, COL_RANKS) != run->ranks)
        return run_without_result(run, STATUS_FAILED,
                                  "the ranks did not find each other; use the launcher "
                                  "of the MPI library that helmbench was built with");
    list warnings = {0};
    const list lines = split(result.err, "\n");
    for (size_t i = 0; i < lines.count; i++)
        if (strstr(lines.items[i], "helmbench: warning: "))
            list_add(&warnings, replaced(lines.items[i], "helmbench: warning: ", ""));
    row_set(rows.rows, COL_WARNING, join(warnings, ". "));
    row_set(rows.rows, COL_REASON, has_converged(rows.rows) ? "" : process_complaint(&result));
    row_set(rows.rows, COL_BUILD, build);
    return rows.rows[0];
}

result_row launch(const process *p, const planned_run *run, bool cold, FILE *log) {
    const result_row first = launch_once(p, run, log);
    const bool was_warm_up = cold && run_is_timed(run) && has_score(&first) &&
                             row_number(&first, COL_TOTAL_S) < LONGEST_WARM_UP;
    return was_warm_up ? launch_once(p, run, log) : first;
}
