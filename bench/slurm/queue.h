// Talking to Slurm, and knowing which runs wait in its queue.
//
// A submission is a folder in NAME.runs. For each array it holds array-N.sh, the script;
// array-N.csv, whose row i is the run of task i; and, once Slurm has taken it, array-N.job.
#ifndef BENCH_SLURM_QUEUE_H
#define BENCH_SLURM_QUEUE_H

#include "bench/sweep/campaign.h"

// Runs one of Slurm's commands, and gives what it printed.
hb_status ask_slurm(list words, const char **answer, hb_message *message);

// Calls sbatch with these options and script, and checks that the answer is a job's number.
hb_status submit_script(list arguments, const char **job, hb_message *message);

// The names of the campaign's runs that are pending or running.
hb_status queued_runs(const campaign *c, list *names, hb_message *message);

#endif
