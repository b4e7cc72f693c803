// Talking to Slurm, and knowing which runs wait in its queue.
#include "bench/slurm/queue.h"

#include "bench/process.h"
#include "bench/sweep/store.h"
#include "bench/text/files.h"

#include <string.h>
#include <unistd.h>

static const double PATIENCE_SECONDS = 120;

hb_status ask_slurm(list words, const char **answer, hb_message *message) {
    if (!is_on_path(words.items[0]))
        return REFUSE(message,
                      "cannot find Slurm's %s; do this on a cluster's login node, or use "
                      "'helmbench run'",
                      words.items[0]);
    const process_result result =
        process_run(&(process){.arguments = words, .time_limit = PATIENCE_SECONDS});
    *answer = result.out;
    if (result.exit_code == 0)
        return HB_OK;
    return REFUSE(message, "%s failed (%s); check the site file, and that Slurm is running",
                  words.items[0], process_complaint(&result));
}

hb_status submit_script(list arguments, const char **job, hb_message *message) {
    list words = split("sbatch --parsable", " ");
    list_extend(&words, arguments);
    const char *answer = "";
    TRY(ask_slurm(words, &answer, message));
    // The last line is "JOB" or "JOB;CLUSTER"; a site's filter may print others before it.
    const list lines = split(answer, "\n");
    const char *const last = lines.count ? lines.items[lines.count - 1] : "";
    const size_t digits = strspn(last, "0123456789");
    *job = trimmed(last, digits);
    if (digits > 0 && (last[digits] == '\0' || last[digits] == ';'))
        return HB_OK;
    return FAIL(message, HB_FAILED,
                "sbatch answered '%.200s' and no job number; look at squeue "
                "before you submit again",
                last);
}

hb_status queued_runs(const campaign *c, list *names, hb_message *message) {
    const list submissions = files_in(store_runs_folder(c), ".slurm");
    list jobs = {0};
    *names = (list){0};
    for (size_t i = 0; i < submissions.count; i++)
        list_extend(&jobs, files_in(submissions.items[i], ".job"));
    if (jobs.count == 0)
        return HB_OK;
    const char *answer = "";
    TRY(ask_slurm(
        split(format("squeue --noheader --array --all --user=%u --format=%%F_%%K", getuid()), " "),
        &answer, message));
    const list waiting = split(answer, "\n");
    for (size_t i = 0; waiting.count > 0 && i < jobs.count; i++) {
        const char *job = "";
        run_list runs;
        TRY(read_text(jobs.items[i], &job, message));
        TRY(run_list_read(format("%s/%s.csv", folder_of(jobs.items[i]), stem_of(jobs.items[i])),
                          &runs, message));
        for (size_t task = 0; task < runs.count; task++)
            if (list_has(waiting, format("%s_%zu", trimmed(job, strlen(job)), task)))
                list_add(names, run_name(&runs.items[task]));
    }
    return HB_OK;
}
