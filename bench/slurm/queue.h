// Submitting jobs, and knowing which runs wait in Slurm's queue.
//
// A submission is a folder in NAME.runs. For each array it holds array-N.sh, the script;
// array-N.csv, whose row i is the run of task i; and, once Slurm has taken it, array-N.job.
#ifndef BENCH_SLURM_QUEUE_H
#define BENCH_SLURM_QUEUE_H

#include "bench/sweep/campaign.h"

// Calls sbatch with these options and script, and checks that the answer is a job's number. If a
// limit on the user's queued jobs refuses it, that is no error, and `job` is NULL.
hb_status submit_script(list arguments, const char **job, hb_message *message);

// The campaign's runs that are pending or running, and what Slurm says of each.
typedef struct {
    list names, states;
    record
        logs; // by name, of the latest task of each run that has left the queue; it may not exist
} queue;

hb_status queued_runs(const campaign *c, queue *q, hb_message *message);

// Of the job that this program runs in; infinite outside one, or if Slurm does not tell.
double seconds_left_in_job(void);

#endif
