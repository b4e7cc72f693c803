// The machine's memory levels, and the bandwidth and arithmetic that it was measured to reach.
#ifndef BENCH_MICRO_ROOF_H
#define BENCH_MICRO_ROOF_H

#include "bench/errors.h"

enum { LEVELS = 4 };

// "L1", "L2", "L3", "DRAM" and NULL
extern const char *const level_names[];

// For a number of threads on every rank. Rates are summed over the ranks, and 0 until measured.
typedef struct {
    MPI_Comm comm;
    int threads;
    bool likwid;                       // whether likwid-bench measures, or the built-in loops
    double capacity[LEVELS];           // one rank's bytes of each cache
    double load[LEVELS], copy[LEVELS]; // bytes per second, write-allocate included
    double measured_at[LEVELS];
    double peak; // flops per second in double precision
} roofs;

roofs roofs_create(MPI_Comm comm, int node_ranks, int threads, bool likwid);

// The working set, in bytes per rank, that stands for a level.
double level_working_set(const roofs *r, int level);

// The fastest level that could hold a good part of a working set.
int level_holding(const roofs *r, double bytes);

// Measures the peak once, and a level's bandwidths again when they are no longer fresh: on a shared
// machine they drift. Collective.
hb_status roofs_measure(roofs *r, int level, hb_message *message);

// The bandwidth for traffic of which `written` is the share that is written back.
double roof_bandwidth(const roofs *r, int level, double written);

#endif
