// Campaigns through a real Slurm, which the tests start and stop. Its node has two cores, and its
// arrays hold three tasks.
#include "tests/rows.h"

#include "bench/machine.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SMALL "problem = mp2b\ngrid = 33x33\n"
#define AWKWARD "=a 'b\" $(touch hit) `touch hit` %j {{runs}}"

static bool running;

static int start_slurm(void **state) {
    if (enter_scratch_folder(state) != 0)
        return -1;
    setenv("SLURM_CONF", absolute_path("slurm/slurm.conf"), 1);
    // Outside CI, a machine that cannot run the daemons skips these tests.
    running = getenv("HELMBENCH_CI") ||
              (getuid() == 0 && available_cores() >= 2 &&
               shell("PATH=$PATH:/usr/sbin; command -v slurmctld").exit_code == 0);
    if (running)
        output_of("sh \"$SOURCE/tests/slurm.sh\" start \"$PWD/slurm\"");
    return 0;
}

static int stop_slurm(void **state) {
    if (running)
        shell("sh \"$SOURCE/tests/slurm.sh\" stop \"$PWD/slurm\"");
    return leave_scratch_folder(state);
}

static void need_slurm(void) {
    if (!running)
        skip();
}

static void wait_for(const char *condition) {
    output_of(
        format("for _ in $(seq 900); do %s && exit; sleep 0.2; done; squeue; exit 1", condition));
}

static void wait_for_the_queue(void) {
    wait_for("[ -z \"$(squeue --noheader)\" ]");
}

TEST(a_campaign_goes_from_submit_to_figures) {
    need_slurm();
    put_file("s.site",
             "\xef\xbb\xbfPartition = test\r\nLauncher = srun --mpi=pmix\r\nthrottle = 2\r\n");
    put_file("s.sweep", SMALL
             "k = 10\n[quick]\nrepeats = 4\n[quick]\nranks | threads = 2 | 1, 1 | 2, 4 | 1\n");
    const char *const out = shell_word(AWKWARD);
    const char *const answer =
        output_of(format("helmbench submit s.sweep --site s.site --out %s", out));
    assert_contains(answer, "3 runs on 1 x 1");
    assert_contains(answer, "1 runs on 1 x 1");
    assert_contains(answer, "needs 4 cores");
    wait_for_the_queue();
    assert_contains(output_of(format("helmbench status %s", out)),
                    "6 done, 0 failed, 0 queued, 0 missing, 1 skipped");
    assert_int_equal(rows_where(file_rows(AWKWARD "/s.csv"), COL_OVERSUBSCRIBED, "no").count, 6);
    assert_contains(file_text(AWKWARD "/figures/s-strong.svg"), "Solve speedup");
    assert_contains(file_text(AWKWARD "/report.html"), "figures/s-strong.svg");
    assert_string_equal(output_of("find . -name hit"), "");
    assert_int_equal(split(output_of("find . -name 'array-*-?.log'"), "\n").count, 6);
}

TEST(a_cancelled_campaign_resumes_with_no_row_lost_or_doubled) {
    need_slurm();
    put_file("mpirun", "#!/bin/bash\necho >> calls\n"
                       "if [[ -n $HANG && $* == *$HANG* ]]; then touch hanging; exec sleep 60; fi\n"
                       "exec mpirun \"$@\"\n");
    put_file("m.site", "launcher = ./mpirun\n");
    put_file("m.sweep", SMALL "k = 10, 11, 12\nthreads = 2\n");
    const char *const submit = "helmbench submit m.sweep --site m.site --out m";
    output_of(format("chmod +x mpirun; HANG=--k=11 %s", submit));
    wait_for("[ -e hanging ]");
    assert_contains(output_of("helmbench status m"), "1 done, 0 failed, 2 queued, 0 missing");
    assert_contains(output_of(submit), "0 runs to do");
    output_of("scancel --state=PENDING --user=root; scancel --user=root");
    wait_for_the_queue();
    assert_contains(output_of("helmbench status m"), "1 done, 1 failed, 0 queued, 1 missing");
    assert_contains(output_of(submit), "2 runs to do");
    wait_for_the_queue();
    const result_table rows = file_rows("m/m.csv");
    assert_int_equal(rows.count, 3);
    assert_int_equal(
        group_by(rows_where(rows, COL_OVERSUBSCRIBED, "no"), COLUMNS(COL_K)).keys.count, 3);
    assert_int_equal(strlen(file_text("calls")), 4);
}

TEST(slurm_refusing_a_job_is_reported) {
    need_slurm();
    put_file("r.sweep", SMALL "k = 10\n");
    put_file("r.site", "partition = nowhere\n");
    assert_refused("helmbench submit r.sweep --site r.site --out r", "no partition 'nowhere'");
    put_file("r.site", "constraint = gold\n");
    assert_refused("helmbench submit r.sweep --site r.site --out r", "sbatch failed");
    assert_refused(
        "mkdir fake; printf '#!/bin/sh\\necho busy\\n' > fake/sbatch; chmod +x fake/sbatch; "
        "PATH=$PWD/fake:$PATH helmbench submit r.sweep --out r || exit $(($? + 1))",
        "no job number");
}

TEST(a_dry_run_shows_one_array_per_shape) {
    put_file("d.site", "account = my \"lab\"\ntime = 2:00:00\ncores-per-node = 48\nmax-nodes = 8\n"
                       "modules = gcc/12, open$(mpi)\nmax-array-size = 2\n");
    put_file(
        "d.sweep",
        "problem = wedge\ngrid = 577x961\nfreq = 10, 20, 40\nranks | threads = 96 | 1, 5 | 18\n");
    const char *const scripts =
        output_of("helm=$(command -v helmbench); PATH=/nowhere \"$helm\" submit d.sweep "
                  "--site d.site --out d --dry-run --throttle 5");
    static const char *const parts[] = {
        "#SBATCH --account=\"my \\\"lab\\\"\"\n",
        "#SBATCH --array=0-1%5\n#SBATCH --nodes=2\n#SBATCH --ntasks=96\n",
        "#SBATCH --array=0-0%5\n#SBATCH --nodes=3\n#SBATCH --ntasks=5\n",
        "module load gcc/12 'open$(mpi)'",
        "srun --ntasks=5 --cpus-per-task=18 --cpu-bind=cores",
        "OMP_NUM_THREADS=18",
        "--dependency=afterany:array-1:array-2:array-3:array-4,"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        assert_contains(scripts, parts[i]);
    assert_false(file_exists("d"));
    put_file("d.site", "partiton = a\n");
    assert_refused("helmbench submit d.sweep --site d.site --out d",
                   "d.site:1: unknown key 'partiton'");
    output_of("helm=$(command -v helmbench); PATH=/nowhere \"$helm\" submit d.sweep --site "
              "\"$SOURCE/jobs/example.site\" --out d --dry-run");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_campaign_goes_from_submit_to_figures),
        cmocka_unit_test(a_cancelled_campaign_resumes_with_no_row_lost_or_doubled),
        cmocka_unit_test(slurm_refusing_a_job_is_reported),
        cmocka_unit_test(a_dry_run_shows_one_array_per_shape),
    };
    return cmocka_run_group_tests_name("submit command", tests, start_slurm, stop_slurm);
}
