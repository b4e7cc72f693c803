// Starting one run under MPI, and turning whatever happens into a row.
#include "bench/sweep/launch.h"

#include "bench/text/csv.h"
#include "bench/text/files.h"

#include <math.h>
#include <string.h>

static const double DEFAULT_TIME_LIMIT = 3600;

static const char *binding_options(const char *program, const char *ranks, const char *threads,
                                   bool crowded) {
    if (equal(stem_of(program), "srun")) // which does not inherit --cpus-per-task from sbatch
        return format("--ntasks=%s --cpus-per-task=%s --cpu-bind=cores", ranks, threads);
#if defined(OPEN_MPI)
    return crowded ? format("-np %s --oversubscribe --bind-to none", ranks)
                   : format("-np %s --map-by slot:PE=%s --bind-to core", ranks, threads);
#else
    return crowded ? format("-np %s", ranks) : format("-np %s -bind-to core:%s", ranks, threads);
#endif
}

list launch_words(const char *launcher, const record *run, bool crowded) {
    list words = split(launcher, " ");
    list_extend(&words, split(binding_options(words.items[0], record_get(run, "ranks"),
                                              record_get(run, "threads"), crowded),
                              " "));
    return words;
}

process launch_process(list launcher, const record *run, bool crowded) {
    const double limit = record_number(run, "time_limit");
    process p = {.time_limit = isnan(limit) ? DEFAULT_TIME_LIMIT : limit};
    list_extend(&p.arguments, launcher);
    list_add(&p.arguments, own_path());
    list_extend(&p.arguments, run_arguments(run));
    p.environment = split(crowded ? "OMP_PROC_BIND=false OMP_WAIT_POLICY=passive"
                                  : "OMP_PLACES=cores OMP_PROC_BIND=close",
                          " ");
    list_add(&p.environment, format("OMP_NUM_THREADS=%s", record_get(run, "threads")));
    list_extend(&p.environment,
                split("OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", " "));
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

record launch(const process *p, const record *run) {
    const process_result result = process_run(p);
    table rows = {0};
    if (csv_parse("", row_text(result.out), &rows, &(hb_message){{0}}) != HB_OK || rows.count != 1)
        return run_without_result(run, result.timed_out ? "timeout" : "failed",
                                  process_complaint(&result));
    // A launcher of another MPI library starts separate solvers of one rank each.
    if (!record_is(rows.rows, "ranks", record_get(run, "ranks")))
        return run_without_result(run, "failed",
                                  "the ranks did not find each other; use the launcher "
                                  "of the MPI library that helmbench was built with");
    record_set(rows.rows, "reason",
               record_is(rows.rows, "status", "converged") ? "" : process_complaint(&result));
    return rows.rows[0];
}
