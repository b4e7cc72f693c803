// Starting one run under MPI, and turning whatever happens into a row.
#ifndef BENCH_SWEEP_LAUNCH_H
#define BENCH_SWEEP_LAUNCH_H

#include "bench/process.h"
#include "bench/sweep/campaign.h"

// The words that start the run's ranks with each thread on a core of its own, or, if `crowded`,
// unbound on too few cores. `launcher` is a command with any options of its own.
list launch_words(const char *launcher, const record *run, bool crowded);

// The whole process: the launcher's words, then this program.
process launch_process(list launcher, const record *run, bool crowded);

// The row of the solve, or one that says why there is none.
record launch(const process *p, const record *run);

#endif
