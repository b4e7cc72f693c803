// Starting one run under MPI, and turning whatever happens into a row.
#include "bench/sweep/launch.h"

#include "bench/results/file.h"
#include "bench/text/files.h"

#include <string.h>
#include <unistd.h>

bool is_simulator(const char *launcher) {
    return equal(stem_of(launcher), "smpirun");
}

const char *simulated_program(void) {
    return format("%s-smpi", own_path());
}

static const char *binding_options(const char *program, int ranks, int threads,
                                   launch_place place) {
    if (equal(stem_of(program), "srun")) // which does not inherit --cpus-per-task from sbatch
        return format("--ntasks=%d --cpus-per-task=%d --cpu-bind=cores", ranks, threads);
    if (is_simulator(program))
        return format("-np %d", ranks);
#if defined(OPEN_MPI)
    if (place == CROWDED)
        return format("-np %d --oversubscribe --bind-to none", ranks);
    // In a job each slot is a task, and --oversubscribe lets it have several cores.
    return format("-np %d --map-by slot:PE=%d --bind-to core%s", ranks, threads,
                  place == IN_A_JOB ? " --oversubscribe" : "");
#else
    return format("-np %d%s", ranks, place == CROWDED ? "" : format(" -bind-to core:%d", threads));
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

process launch_process(list launcher, const planned_run *run, double time_limit) {
    process p = {.time_limit = run->time_limit > 0 ? run->time_limit : time_limit};
    list_extend(&p.arguments, launcher);
    list_add(&p.arguments, is_simulator(launcher.items[0]) ? simulated_program() : own_path());
    list_extend(&p.arguments, run_arguments(run));
    return p;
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

result_row launch(const process *p, const planned_run *run, FILE *log) {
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
    return rows.rows[0];
}
