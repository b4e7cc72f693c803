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

// Tells apart any two builds of the program that solves, as it is on disk now.
const char *build_hash(bool simulated);

// The words that start the run's ranks. `launcher` is a command with any options of its own.
list launch_words(const char *launcher, const planned_run *run, launch_place place);

// The same on this machine, within the processors that this process was given.
list launch_words_here(const char *launcher, const planned_run *run, bool crowded);

list launch_environment(const planned_run *run, bool crowded);

// The launcher's words, then this program. The time limit holds unless the run has its own.
process launch_process(list launcher, const planned_run *run, double time_limit);

// The row of the solve, or one that says why there is none. Its messages go to `log` unless NULL.
// If the case has not run here yet, and is timed and short, a run before it warms the machine up.
result_row launch(const process *p, const planned_run *run, bool cold, FILE *log);

#endif
