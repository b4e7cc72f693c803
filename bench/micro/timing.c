// Timing a call on all ranks at once.
#include "bench/micro/timing.h"

static const double SHORTEST_SAMPLE = 2e-3;

static double time_batch(MPI_Comm comm, void (*call)(void *), void *data, int64_t batch) {
    MPI_Barrier(comm);
    const double start = MPI_Wtime();
    for (int64_t i = 0; i < batch; i++)
        call(data);
    double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, comm);
    return seconds;
}

timing calibrate(MPI_Comm comm, void (*call)(void *), void *data) {
    timing t = {.batch = 1};
    while (time_batch(comm, call, data, t.batch) < SHORTEST_SAMPLE)
        t.batch *= 2;
    return t;
}

void take_samples(MPI_Comm comm, void (*call)(void *), void *data, int samples, timing *t) {
    double *const seconds = allocate((size_t)samples, sizeof *seconds);
    for (int i = 0; i < samples; i++)
        seconds[i] = time_batch(comm, call, data, t->batch) / (double)t->batch;
    t->seconds = summarise_values(seconds, (size_t)samples);
    t->calls = samples * t->batch;
}
