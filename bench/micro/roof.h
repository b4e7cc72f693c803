// The bandwidth of each level of memory and the arithmetic that the machine was measured to reach.
#ifndef BENCH_MICRO_ROOF_H
#define BENCH_MICRO_ROOF_H

#include "bench/micro/levels.h"

// For a number of threads on every rank. Rates are summed over the ranks, and 0 until measured.
typedef struct {
    MPI_Comm comm;
    int ranks, threads;
    cpu_set_t processors; // one for each thread
    bool likwid;          // whether likwid-bench measures, or only the built-in loops
    memory_levels levels;
    bool last_cache_measured;
    double load[LEVELS], copy[LEVELS]; // bytes per second, write-allocate included
    double peak;                       // flops per second in double precision
} roofs;

// These are collective. `affordable` is the largest working set that this rank has memory for.
roofs roofs_create(MPI_Comm comm, const placement *where, double affordable, bool likwid);

// As level_working_set and level_holding. They measure the last cache when its size first matters.
double roofs_working_set(roofs *r, memory_level level);
memory_level roofs_level(roofs *r, double bytes);

// Measures the peak and a level's bandwidths, each only once: on the level's working set, or on
// `bytes` if it has none.
hb_status roofs_measure(roofs *r, memory_level level, double bytes, hb_message *message);

// That of the built-in copy from memory alone, in its fastest sample. It is NaN if there is no room
// for a set that outgrows the caches.
double memory_bandwidth(roofs *r, int samples);

// The bandwidth for traffic of which `written` is the share that is written back.
double roof_bandwidth(const roofs *r, memory_level level, double written);

#endif
