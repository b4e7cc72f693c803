// `helmbench task`: what one task of a job array does.
#include "bench/commands.h"
#include "bench/sweep/launch.h"
#include "bench/sweep/store.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

static hb_status task(list arguments, hb_message *message) {
    list operands;
    TRY(command_parse(&task_command, arguments, NULL, &operands, message));
    run_list runs;
    double index = 0;
    TRY(run_list_read(operands.items[0], &runs, message));
    if (!parse_number(operands.items[1], &index) || index < 0 || index >= (double)runs.count)
        return REFUSE(message, "'%s' has no run number '%.64s'; submit the sweep again",
                      operands.items[0], operands.items[1]);
    const planned_run *const run = &runs.items[(size_t)index];
    const campaign c = campaign_in(folder_of(folder_of(absolute_path(operands.items[0]))));
    const result_row stored = store_get(&c, run);
    if (has_finished(&stored))
        return HB_OK;

    // Slurm gives no chance to write a row afterwards, so this one stands until the real one comes.
    const result_table interrupted = run_without_result(
        run, STATUS_INTERRUPTED,
        "its job ended first: it hit the site's time limit, was cancelled, or lost a node");
    TRY(store_put(&c, run, interrupted, message));
    const process p = launch_process((list){operands.items + 2, operands.count - 2}, run, 0);
    printf("%s %s\n", shell_words(p.environment), shell_words(p.arguments));
    const result_table rows = launch(&p, run, true, stderr);
    const result_row row = worst_row(rows);
    TRY(store_put(&c, run, rows, message));
    return passed_check(&row) ? HB_OK : FAIL(message, HB_FAILED, "%s", failure_details(&row));
}

const command task_command = {.name = "task",
                              .operands = "RUNS.csv INDEX -- LAUNCHER...",
                              .summary =
                                  "Perform one run of a job array; submit's scripts call this",
                              .least_operands = 3,
                              .most_operands = SIZE_MAX,
                              .run = task};
