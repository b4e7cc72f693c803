// A sweep's checked list of runs.
#include "bench/sweep/campaign.h"

#include "bench/embedded.h"
#include "bench/machine.h"
#include "bench/solve/plan.h"
#include "bench/sweep/sweep.h"
#include "bench/text/files.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

int run_cores(const record *run) {
    return (int)fmin(record_number(run, "ranks") * record_number(run, "threads"), 1e9);
}

// A rank's threads stay on one node.
int run_nodes(const record *run, int node_cores) {
    return (int)ceil(record_number(run, "ranks") /
                     fmax(floor(node_cores / record_number(run, "threads")), 1));
}

const char *run_name(const record *run) {
    return format("%s-%s", record_get(run, "case"), record_get(run, "repeat"));
}

campaign campaign_in(const char *runs_folder) {
    return (campaign){.name = stem_of(runs_folder), .folder = folder_of(runs_folder)};
}

bool run_is_skipped(const record *run) {
    return record_is(run, "status", "skipped");
}

static void skip(record *run, const char *reason) {
    record_set(run, "status", "skipped");
    record_set(run, "reason", reason);
}

// In a sweep over preconditioners, each takes the keys that mean something to it.
static void drop_idle_keys(record *row) {
    for (size_t i = 0; i < row->names.count; i++)
        if (!hb_option_applies(record_get(row, "precond"), row->names.items[i]))
            row->values.items[i] = "";
}

// Changes whenever a setting does, or the model file that the sweep names.
static const char *case_hash(const record *run, const char *samples) {
    struct stat model = {0};
    struct stat header = {0}; // the same file, unless the model is in two
    stat(samples, &model);
    stat(record_get(run, "model"), &header);
    if (header.st_mtim.tv_sec > model.st_mtim.tv_sec)
        model.st_mtim = header.st_mtim;
    list settings = {0};
    const list columns = case_columns();
    for (size_t i = 0; i < columns.count; i++)
        if (*record_get(run, columns.items[i]))
            list_add(&settings,
                     format("%s=%s", columns.items[i], record_get(run, columns.items[i])));
    list_add(&settings, format("%lld %lld.%ld", (long long)model.st_size,
                               (long long)model.st_mtim.tv_sec, model.st_mtim.tv_nsec));
    return hash_text(join(settings, "\n"));
}

static void check_resources(record *run, const plan *p, const resources *limits) {
    const int cores = run_cores(run);
    const double nodes = isfinite(limits->cores) ? run_nodes(run, limits->node_cores) : 1;
    hb_message why;
    if (limits->simulated &&
        (!record_is(run, "threads", "1") || record_is(run, "precond", "direct") ||
         record_is(run, "last_level", "mumps")))
        skip(run, "a simulated rank has one thread and no MUMPS");
    else if (cores > limits->cores)
        skip(run, format("it needs %d cores, and there are %.0f", cores, limits->cores));
    else if (record_number(run, "threads") > limits->node_cores && isfinite(limits->cores))
        skip(run, format("its threads need more cores than a node's %d", limits->node_cores));
    else if (nodes * limits->node_cores > limits->cores)
        skip(run, format("it needs %.0f nodes, and there are %.0f", nodes,
                         limits->cores / limits->node_cores));
    else if (plan_check_memory(p, 1 / nodes, limits->node_memory, &why) != HB_OK)
        skip(run, format("%s", why.text));
}

static hb_status make_run(const record *row, const resources *limits, record *run,
                          hb_message *message) {
    solve_settings settings;
    TRY(settings_from_record(row, &settings, message));
    settings.solver.threads = (int)hb_max(settings.solver.threads, 1);
    const int ranks = (int)fmax(record_number(row, "ranks"), 1);
    plan p;
    TRY(plan_create(&settings, MPI_COMM_NULL, ranks, &p, message));
    const hb_status file_status = plan_open_file(&p, message);
    plan_close_file(&p);
    if (settings.model)
        TRY(file_status);

    // Defaults are spelled out, but for those that the machine which runs the case should choose.
    solve_settings spelled = p.settings;
    spelled.solver = p.resolved;
    spelled.solver.isa = settings.solver.isa;
    spelled.solver.block = settings.solver.block;
    spelled.solver.gather = settings.solver.gather;
    settings_to_record(&spelled, run);
    record_set_count(run, "ranks", ranks);
    record_set(run, "case", case_hash(run, settings.model ? p.file.raster.path : ""));
    record_set(run, "simulated", limits->simulated ? "yes" : "no");
    // A simulated rank takes as long to play as some 50,000 unknowns take to solve for.
    const double unknowns = (double)(p.problem.nx * p.problem.nz);
    record_set_real(run, "work",
                    limits->simulated ? unknowns + 5e4 * ranks
                                      : pow(unknowns, 1.5) / run_cores(run));
    static const char *const passed_on[] = {"size", "title", "figure", "label", "time_limit"};
    for (size_t i = 0; i < sizeof passed_on / sizeof *passed_on; i++)
        record_set(run, passed_on[i], record_get(row, passed_on[i]));
    if (file_status != HB_OK)
        skip(run, format("%s", message->text));
    else
        check_resources(run, &p, limits);
    return HB_OK;
}

// A relative path is taken from the sweep's folder, or else from the working one.
static void anchor_model(record *row, const char *sweep) {
    const char *const model = record_get(row, "model");
    const char *const beside = format("%s/%s", folder_of(sweep), model);
    if (*model)
        record_set(row, "model",
                   absolute_path(*model != '/' && file_exists(beside) ? beside : model));
}

hb_status campaign_create(const char *sweep, const char *size, const char *folder,
                          const resources *limits, campaign *c, hb_message *message) {
    *c = (campaign){.name = format("%s%s", stem_of(sweep), limits->simulated ? "-simulated" : ""),
                    .folder = folder};
    const char *text = "";
    table rows;
    if (!file_exists(sweep)) // the name of a shipped experiment
        text =
            embedded_text(format("jobs/%s%s", sweep, ends_with(sweep, ".sweep") ? "" : ".sweep"));
    if (!*text)
        TRY(read_text(sweep, &text, message));
    TRY(sweep_expand(sweep, text, size, limits->node_cores, &rows, message));
    const bool several = varying_columns(rows, split("precond", "")).count > 0;
    table cases = {0};
    list hashes = {0};
    int *const repeats = allocate(rows.count, sizeof *repeats);
    int most_repeats = 1;
    for (record *row = rows.rows; row < rows.rows + rows.count; row++) {
        if (several)
            drop_idle_keys(row);
        anchor_model(row, sweep);
        record run = {0};
        if (make_run(row, limits, &run, message) != HB_OK)
            return REFUSE(message, "%s: %s", row->origin, message->text);
        record_set(&run, "experiment", c->name);
        const size_t i = list_intern(&hashes, record_get(&run, "case"));
        if (i == cases.count)
            table_add(&cases, run);
        repeats[i] = (int)fmax(fmax(record_number(row, "repeats"), 1), repeats[i]);
        most_repeats = (int)hb_max(most_repeats, repeats[i]);
    }
    for (int repeat = 1; repeat <= most_repeats; repeat++)
        for (size_t i = 0; i < cases.count; i++)
            if (repeat == 1 || (repeat <= repeats[i] && !run_is_skipped(&cases.rows[i]))) {
                record run = {0};
                record_merge(&run, &cases.rows[i]);
                record_set_count(&run, "repeat", repeat);
                table_add(&c->runs, run);
            }
    return HB_OK;
}

record run_without_result(const record *run, const char *status, const char *reason) {
    record row = {0};
    const list columns = case_columns();
    for (size_t i = 0; i < columns.count; i++)
        record_set(&row, columns.items[i], record_get(run, columns.items[i]));
    record_set(&row, "status", status);
    record_set(&row, "simulated", record_get(run, "simulated"));
    add_stamp(&row);
    record_set(&row, "reason", reason);
    return row;
}

list run_arguments(const record *run) {
    list arguments = split("solve", "");
    for (const option *o = case_options; o->name; o++)
        if (*record_get(run, option_column(o)) &&
            !(equal(o->name, "grid") && *record_get(run, "ppw")))
            list_add(&arguments, format("--%s=%s", o->name, record_get(run, option_column(o))));
    list_extend(&arguments, split("--quiet --csv=-", " "));
    return arguments;
}

list campaign_variables(const campaign *c) {
    list columns = split("problem ranks threads", " ");
    list_extend(&columns, case_columns());
    const list telling = telling_columns(c->runs, columns);
    return telling.count ? telling : split("problem", "");
}

const char *run_description(const record *run, list variables) {
    list words = {0};
    for (size_t i = 0; i < variables.count; i++)
        if (*record_get(run, variables.items[i]))
            list_add(&words, format("%s=%s", replaced(variables.items[i], "_", "-"),
                                    record_get(run, variables.items[i])));
    return join(words, " ");
}
