// Timing calls on all ranks at once.
#include "bench/micro/timing.h"

// In seconds. A slow call is worth no repeats if only a rough time is needed.
static const double SHORTEST_SAMPLE = 2e-3, SLOW = 20e-3;

static double time_batch(MPI_Comm comm, const timed_job *job) {
    MPI_Barrier(comm);
    const double start = MPI_Wtime();
    job->run(job->data, job->batch);
    double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, comm);
    return seconds;
}

// One interruption can make a batch look long enough, so it must be so twice.
static void calibrate(MPI_Comm comm, timed_job *job) {
    job->batch = 1;
    for (int confirmed = 0; confirmed < 2; confirmed++)
        while (time_batch(comm, job) < SHORTEST_SAMPLE)
            job->batch *= 2;
}

void time_in_turns(MPI_Comm comm, timed_job *jobs, int count, int samples) {
    const size_t each = (size_t)samples;
    double *const seconds = allocate((size_t)count * each, sizeof *seconds);
    for (int j = 0; j < count; j++)
        calibrate(comm, &jobs[j]);
    for (size_t i = 0; i < each; i++)
        for (int j = 0; j < count; j++)
            seconds[(size_t)j * each + i] = time_batch(comm, &jobs[j]) / (double)jobs[j].batch;
    for (int j = 0; j < count; j++)
        jobs[j].seconds = summarise_values(seconds + (size_t)j * each, each);
}

void time_briefly(MPI_Comm comm, timed_job *job, int samples) {

    job->batch = 1;
    double seconds = time_batch(comm, job);
    job->seconds = summarise_values(&seconds, 1);
    if (seconds < SLOW)
        time_in_turns(comm, job, 1, samples);
}
