// Starting one run under MPI, and turning whatever happens into a row.
#ifndef BENCH_SWEEP_LAUNCH_H
#define BENCH_SWEEP_LAUNCH_H

#include "bench/process.h"
#include "bench/sweep/campaign.h"

typedef enum {
    HERE,     // each thread gets a core of its own
    IN_A_JOB, // likewise, within a Slurm job of the run's shape
    CROWDED   // there are too few cores, so nothing is bound
} launch_place;

// SimGrid's smpirun starts a build of its own, which lies beside this program.
bool is_simulator(const char *launcher);
const char *simulated_program(void);

// The words that start the run's ranks. `launcher` is a command with any options of its own.
list launch_words(const char *launcher, const planned_run *run, launch_place place);

list launch_environment(const planned_run *run, bool crowded);

// The launcher's words, then this program. The time limit holds unless the run has its own.
process launch_process(list launcher, const planned_run *run, double time_limit);

// The row of the solve, or one that says why there is none. Its messages go to `log` unless NULL.
result_row launch(const process *p, const planned_run *run, FILE *log);

#endif
