// Where `helmbench run` can start ranks: on this machine, in the Slurm job that it is part of, or
// on the nodes of a host file.
#ifndef BENCH_SWEEP_REACH_H
#define BENCH_SWEEP_REACH_H

#include "bench/sweep/launch.h"

typedef struct {
    launch_place place; // other than CROWDED
    resources limits;   // its cores and memory
} reach;

hb_status find_reach(const char *launcher, reach *r, hb_message *message);

// Starts a run there. `more` are further words for the launcher.
process process_within(const reach *r, const char *launcher, list more, const planned_run *run,
                       double time_limit);

#endif
