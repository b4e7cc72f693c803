// A sweep's checked list of runs.
#ifndef BENCH_SWEEP_CAMPAIGN_H
#define BENCH_SWEEP_CAMPAIGN_H

#include "bench/text/record.h"

// A run is a row with every setting of one repeat of one case, and:
//   case, repeat       together they name the run; `case` is a hash of the settings
//   work               an estimate of its relative cost
//   status, reason     "skipped" and why, for a run that cannot be done here
//   experiment, size, title, figure, label, time_limit       from the sweep
typedef struct {
    const char *name;   // the experiment's
    const char *folder; // of the results
    table runs;         // all first repeats, then all second ones, so that drift hits cases alike
} campaign;

// What a run may use. Those that need more are skipped.
typedef struct {
    int node_cores; // what "cores" stands for in the sweep
    double cores, node_memory;
    bool simulated; // then all ranks are in one process, and the results get a name of their own
} resources;

hb_status campaign_create(const char *sweep, const char *size, const char *folder,
                          const resources *limits, campaign *c, hb_message *message);

// The campaign, without its runs, whose files are in this folder, FOLDER/NAME.runs.
campaign campaign_in(const char *runs_folder);

const char *run_name(const record *run);
int run_cores(const record *run);
int run_nodes(const record *run, int node_cores);
bool run_is_skipped(const record *run);

// The row of a run that gave none of its own.
record run_without_result(const record *run, const char *status, const char *reason);

// The arguments of `helmbench` that perform the run and print its row.
list run_arguments(const record *run);

// The columns that tell a campaign's cases apart, and a run's values in them.
list campaign_variables(const campaign *c);
const char *run_description(const record *run, list variables);

#endif
