// A sweep's checked list of runs.
#ifndef BENCH_SWEEP_CAMPAIGN_H
#define BENCH_SWEEP_CAMPAIGN_H

#include "bench/sweep/resources.h"
#include "bench/sweep/sweep.h"

typedef struct {
    const char *name;   // the experiment's
    const char *folder; // of the results
    run_list runs;      // all first repeats, then all second ones, so that drift hits cases alike
} campaign;

// Runs that need more than the limits allow are skipped.
hb_status campaign_create(const sweep_choice *sweep, const char *folder, const resources *limits,
                          campaign *c, hb_message *message);

// The campaign, without its runs, whose files are in this folder, FOLDER/NAME.runs.
campaign campaign_in(const char *runs_folder);

#endif
