// Starting one run under MPI, and turning whatever happens into a row.
#include "bench/sweep/launch.h"

#include "bench/results.h"
#include "bench/text/csv.h"
#include "bench/text/files.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

bool is_simulator(const char *launcher) {
    return equal(stem_of(launcher), "smpirun");
}

const char *simulated_program(void) {
    return format("%s-smpi", own_path());
}

static const char *binding_options(const char *program, const char *ranks, const char *threads,
                                   launch_place place) {
    if (equal(stem_of(program), "srun")) // which does not inherit --cpus-per-task from sbatch
        return format("--ntasks=%s --cpus-per-task=%s --cpu-bind=cores", ranks, threads);
    if (is_simulator(program))
        return format("-np %s", ranks);
#if defined(OPEN_MPI)
    if (place == CROWDED)
        return format("-np %s --oversubscribe --bind-to none", ranks);
    // In a job each slot is a task, and --oversubscribe lets it have several cores.
    return format("-np %s --map-by slot:PE=%s --bind-to core%s", ranks, threads,
                  place == IN_A_JOB ? " --oversubscribe" : "");
#else
    return format("-np %s%s", ranks, place == CROWDED ? "" : format(" -bind-to core:%s", threads));
#endif
}

list launch_words(const char *launcher, const record *run, launch_place place) {
    list words = split(launcher, " ");
    const char *const binding = binding_options(words.items[0], record_get(run, "ranks"),
                                                record_get(run, "threads"), place);
    list_extend(&words, split(binding, " "));
    return words;
}

list launch_environment(const record *run, bool crowded) {
    return split(
        format("OMP_NUM_THREADS=%s %s%s", record_get(run, "threads"),
               crowded ? "OMP_PROC_BIND=false OMP_WAIT_POLICY=passive"
                       : "OMP_PLACES=cores OMP_PROC_BIND=close",
               geteuid() == 0 ? " OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1" : ""),
        " ");
}

process launch_process(list launcher, const record *run, double time_limit) {
    const double own_limit = record_number(run, "time_limit");
    process p = {.time_limit = isnan(own_limit) ? time_limit : own_limit};
    list_extend(&p.arguments, launcher);
    list_add(&p.arguments, is_simulator(launcher.items[0]) ? simulated_program() : own_path());
    list_extend(&p.arguments, run_arguments(run));
    return p;
}

// The header and the row among whatever else the launcher printed.
static const char *row_text(const char *output) {
    const list lines = split(output, "\n");
    for (size_t i = 0; i + 1 < lines.count; i++)
        if (strncmp(lines.items[i], "problem,", strlen("problem,")) == 0)
            return format("%s\n%s\n", lines.items[i], lines.items[i + 1]);
    return "";
}

record launch(const process *p, const record *run, FILE *log) {
    const process_result result = process_run(p);
    if (log)
        fputs(result.err, log);
    table rows = {0};
    if (csv_parse("", row_text(result.out), &rows, &(hb_message){{0}}) != HB_OK || rows.count != 1)
        return run_without_result(run, result.timed_out ? "timeout" : "failed",
                                  process_complaint(&result));
    // A launcher of another MPI library starts separate solvers of one rank each.
    if (!record_is(rows.rows, "ranks", record_get(run, "ranks")))
        return run_without_result(run, "failed",
                                  "the ranks did not find each other; use the launcher "
                                  "of the MPI library that helmbench was built with");
    list warnings = {0};
    const list lines = split(result.err, "\n");
    for (size_t i = 0; i < lines.count; i++)
        if (strstr(lines.items[i], "helmbench: warning: "))
            list_add(&warnings, replaced(lines.items[i], "helmbench: warning: ", ""));
    record_set(rows.rows, "warning", join(warnings, ". "));
    record_set(rows.rows, "reason", has_converged(rows.rows) ? "" : process_complaint(&result));
    return rows.rows[0];
}
