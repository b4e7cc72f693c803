// `helmbench run`: a sweep's missing runs, one after another on this machine.
#include "bench/commands.h"
#include "bench/embedded.h"
#include "bench/machine.h"
#include "bench/sweep/launch.h"
#include "bench/sweep/store.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <math.h>
#include <string.h>

static const double DEFAULT_TIME_LIMIT = 3600; // seconds

// Runs go on for this many times as long as collecting them took, before they are collected again.
static const double RUNNING_PER_COLLECTING = 50;

typedef struct {
    const char *out, *size, *launcher;
    double time_limit;
    bool oversubscribe, dry_run;
    list cluster; // options for smpirun
} run_settings;

#define AT(member) offsetof(run_settings, member)

static const option run_options[] = {
    {"out", VALUE_TEXT, AT(out), "DIR", .help = "the folder for the results"},
    {"size", VALUE_TEXT, AT(size), "NAME", .help = "quick, node or paper (the sweep's first)"},
    {"time-limit", VALUE_REAL, AT(time_limit), "S", .help = "seconds for each run (3600)"},
    {"launcher", VALUE_TEXT, AT(launcher), "COMMAND",
     .help = "what starts the ranks (mpirun); smpirun simulates them"},
    {"oversubscribe", VALUE_FLAG, AT(oversubscribe), "",
     .help = "also run cases that need more cores than there are, for their counts"},
    {"dry-run", VALUE_FLAG, AT(dry_run), "", .help = "show the commands, and run nothing"},
    {.name = NULL},
};

static process process_for(const run_settings *s, const planned_run *run) {
    const bool crowded = run_cores(run) > available_cores();
    list words = launch_words(s->launcher, run, crowded ? CROWDED : HERE);
    list_extend(&words, s->cluster);
    process p = launch_process(words, run, DEFAULT_TIME_LIMIT);
    p.environment = launch_environment(run, crowded);
    // The solver has no globals, so simulated ranks can share their code.
    if (is_simulator(words.items[0]))
        list_add(&p.environment, "SMPI_PRIVATIZATION=no");
    if (s->time_limit > 0)
        p.time_limit = s->time_limit;
    return p;
}

// What the runs so far say of those to come.
typedef struct {
    double start, work_done;
    double *seconds; // for each pending run, those that its case last took, or 0
} forecast;

// A case that has run will take as long again. The others go by their work, at the rate so far.
static double seconds_left(forecast *f, run_list pending, size_t finished, double its_seconds) {
    f->work_done += pending.items[finished].work;
    const double rate = (seconds_now() - f->start) / f->work_done;
    double left = 0;
    for (size_t i = finished + 1; i < pending.count; i++) {
        if (equal(pending.items[i].case_hash, pending.items[finished].case_hash))
            f->seconds[i] = its_seconds;
        left += f->seconds[i] > 0 ? f->seconds[i] : rate * pending.items[i].work;
    }
    return left;
}

static void print_outcome(const result_row *row) {
    if (has_converged(row))
        printf("%s iterations, %.3g s%s", row_text(row, COL_ITERATIONS),
               row_number(row, COL_TOTAL_S),
               failed_check(row) ? ", but no score: it failed its residual check" : "");
    else
        printf("%s (%s)", row_text(row, COL_STATUS), row_text(row, COL_REASON));
}

static hb_status perform(const run_settings *s, const campaign *c, run_list pending,
                         hb_message *message) {
    const column_set variables = run_list_variables(c->runs);
    forecast future = {.start = seconds_now(), .seconds = allocate(pending.count, sizeof(double))};
    double next_collection = future.start;
    size_t failures = 0;
    list warnings = {0};
    for (size_t i = 0; i < pending.count; i++) {
        const planned_run *const run = &pending.items[i];
        printf("[%zu/%zu] %s: ", i + 1, pending.count, run_description(run, variables));
        const double began = seconds_now();
        const process p = process_for(s, run);
        const result_row row = launch(&p, run, NULL);
        const double now = seconds_now();
        failures += !has_converged(&row);
        print_outcome(&row);
        const double left = seconds_left(&future, pending, i, now - began);
        puts(i + 1 < pending.count ? format("; about %s left", duration_text(left)) : "");
        const char *const warning = row_text(&row, COL_WARNING);
        if (*warning && !list_has(warnings, warning))
            fprintf(stderr, "helmbench: warning: %s\n", warning);
        list_intern(&warnings, warning);
        TRY(store_put(c, run, &row, message));
        if (now >= next_collection) {
            TRY(store_collect(c, message));
            next_collection = now + RUNNING_PER_COLLECTING * (seconds_now() - now);
        }
    }
    TRY(store_collect(c, message));
    printf("results: %s\n", store_path(c));
    if (failures > 0)
        return FAIL(message, HB_FAILED,
                    "%zu of %zu runs failed; the 'reason' column says why, "
                    "and the same command tries them again",
                    failures, pending.count);
    return HB_OK;
}

// Unless the launcher names a cluster, the shipped one is copied to the results and used.
static hb_status prepare_simulation(run_settings *s, const campaign *c, hb_message *message) {
    static const char *const files[][2] = {{"-platform", "cluster.xml"},
                                           {"-hostfile", "cluster.hosts"}};
    for (int i = 0; i < 2 && !strstr(s->launcher, "-platform"); i++) {
        const char *const path = format("%s/%s", store_runs_folder(c), files[i][1]);
        if (!s->dry_run)
            TRY(write_text(path, embedded_text(format("jobs/%s", files[i][1])), message));
        list_extend(&s->cluster, (list){(const char *[]){files[i][0], absolute_path(path)}, 2});
    }
    return HB_OK;
}

static hb_status run(list arguments, hb_message *message) {
    run_settings s = {.launcher = build_launcher};
    list operands;
    TRY(command_parse(&run_command, arguments, &s, &operands, message));
    if (!s.out)
        return REFUSE(message, "no folder for the results is named; give --out DIR");
    const list launcher = split(s.launcher, " ");
    if (launcher.count == 0 || (!s.dry_run && !is_on_path(launcher.items[0])))
        return REFUSE(message, "cannot find '%s'; install or 'module load' MPI, or give --launcher",
                      s.launcher);
    const int cores = available_cores();
    const bool simulated = is_simulator(launcher.items[0]);
    if (simulated && !file_exists(simulated_program()))
        return REFUSE(message, "smpirun needs the simulated build, '%s'; run 'make smpi'",
                      simulated_program());
    const resources limits = {cores, s.oversubscribe || simulated ? (double)INFINITY : cores,
                              available_memory(), simulated};
    campaign c;
    TRY(campaign_create(operands.items[0], s.size, s.out, &limits, &c, message));
    if (!s.dry_run)
        TRY(store_open(&c, message));
    if (simulated)
        TRY(prepare_simulation(&s, &c, message));
    const run_list pending = store_pending(&c, (list){0}, s.dry_run ? "# " : "");
    if (!s.dry_run)
        return perform(&s, &c, pending, message);
    for (size_t i = 0; i < pending.count; i++) {
        const process p = process_for(&s, &pending.items[i]);
        printf("%s %s\n", shell_words(p.environment), shell_words(p.arguments));
    }
    return HB_OK;
}

const command run_command = {.name = "run",
                             .operands = "FILE.sweep --out DIR [options]",
                             .summary = "Run a sweep here, or resume it, into DIR/FILE.csv",
                             .options = run_options,
                             .least_operands = 1,
                             .most_operands = 1,
                             .run = run};
