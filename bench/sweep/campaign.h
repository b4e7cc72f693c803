// A sweep's checked list of runs.
#ifndef BENCH_SWEEP_CAMPAIGN_H
#define BENCH_SWEEP_CAMPAIGN_H

#include "bench/sweep/planned.h"

typedef struct {
    const char *name;   // the experiment's
    const char *folder; // of the results
    run_list runs;      // all first repeats, then all second ones, so that drift hits cases alike
} campaign;

// What a run may use. Those that need more are skipped.
typedef struct {
    int node_cores; // what "cores" stands for in the sweep
    double cores, node_memory;
    bool simulated; // then all ranks are in one process, and the results get a name of their own
    int repeats;    // of every case, or 0 for those that the sweep asks for
} resources;

hb_status campaign_create(const char *sweep, const char *size, const char *folder,
                          const resources *limits, campaign *c, hb_message *message);

// The campaign, without its runs, whose files are in this folder, FOLDER/NAME.runs.
campaign campaign_in(const char *runs_folder);

#endif
