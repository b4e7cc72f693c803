// `helmbench status` and `helmbench collect`, on the campaigns in a folder of results.
#include "bench/commands.h"
#include "bench/score/scorecard.h"
#include "bench/slurm/queue.h"
#include "bench/sweep/doubts.h"
#include "bench/sweep/store.h"
#include "bench/text/files.h"

typedef enum { DONE, FAILED, QUEUED, MISSING, SKIPPED, STATES } state;

static const char *const state_names[STATES] = {"done", "failed", "queued", "missing", "skipped"};

static state state_of(const planned_run *run, const result_row *stored, list queued) {
    if (has_finished(stored))
        return failed_check(stored) ? FAILED : DONE;
    if (list_has(queued, run_name(run)))
        return QUEUED;
    if (run->skipped)
        return SKIPPED;
    return row_is_empty(stored) ? MISSING : FAILED;
}

static const char *early_end(const char *log) {
    const char *text = "";
    const list lines =
        read_text(log, &text, &(hb_message){{0}}) == HB_OK ? split(text, "\n") : (list){0};
    return format("its job ended before the run began, perhaps in 'modules' or 'setup'; see %s%s",
                  log,
                  lines.count ? format(", which ends: %.200s", lines.items[lines.count - 1]) : "");
}

static hb_status show_status(const campaign *c, hb_message *message) {
    queue queued;
    if (queued_runs(c, &queued, message) != HB_OK)
        fprintf(stderr, "helmbench: warning: queued runs count as missing, since %s\n",
                message->text);
    const column_set variables = run_list_variables(c->runs);
    list lines[STATES] = {{0}};
    for (const planned_run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        const result_row row = store_get(c, run);
        state s = state_of(run, &row, queued.names);
        const char *reason = run->skipped ? run->skipped : "";
        if (s == FAILED)
            reason = failure_details(&row);
        if (s == MISSING && file_exists(record_get(&queued.logs, run_name(run)))) {
            s = FAILED;
            reason = early_end(record_get(&queued.logs, run_name(run)));
        }
        if (s == QUEUED)
            reason = queued.states.items[list_find(queued.names, run_name(run))];
        list_add(&lines[s],
                 format("  %-7s %s repeat=%d%s%s", state_names[s], run_description(run, variables),
                        run->repeat, *reason ? ": " : "", reason));
    }
    printf("%s:", c->name);
    for (state s = 0; s < STATES; s++)
        printf(" %zu %s%s", lines[s].count, state_names[s], s + 1 < STATES ? "," : "\n");
    for (state s = FAILED; s < STATES; s++)
        if (lines[s].count > 0)
            puts(join(lines[s], "\n"));
    const result_table rows = store_rows(c);
    print_doubts(c, rows);
    print_scores(rows);
    return HB_OK;
}

static hb_status collect_one(const campaign *c, hb_message *message) {
    TRY(store_collect(c, message));
    printf("results: %s\n", store_path(c));
    print_scores(store_rows(c));
    return HB_OK;
}

static hb_status for_each_campaign(const command *self, list arguments,
                                   hb_status (*act)(const campaign *, hb_message *),
                                   hb_message *message) {
    list operands;
    TRY(command_parse(self, arguments, NULL, &operands, message));
    const list folders = store_campaigns(operands.items[0]);
    if (folders.count == 0)
        return REFUSE(message,
                      "nothing has been run or submitted into '%s'; name the folder that you "
                      "gave as --out",
                      operands.items[0]);
    for (size_t i = 0; i < folders.count; i++) {
        campaign c = campaign_in(folders.items[i]);
        TRY(store_read_plan(&c, message));
        TRY(act(&c, message));
    }
    return HB_OK;
}

static hb_status status(list arguments, hb_message *message) {
    return for_each_campaign(&status_command, arguments, show_status, message);
}

static hb_status collect(list arguments, hb_message *message) {
    return for_each_campaign(&collect_command, arguments, collect_one, message);
}

const command status_command = {.name = "status",
                                .operands = "DIR",
                                .summary = "Show which runs are done, failed, queued and missing",
                                .least_operands = 1,
                                .most_operands = 1,
                                .run = status,
                                .examples = "helmbench status results/mine"};

const command collect_command = {.name = "collect",
                                 .operands = "DIR",
                                 .summary =
                                     "Gather the runs that have landed so far into DIR/*.csv",
                                 .least_operands = 1,
                                 .most_operands = 1,
                                 .run = collect,
                                 .examples = "helmbench collect results/mine"};
