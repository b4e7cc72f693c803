// A simulated core's caches. They hold whole pages, and drop the one that came in first.
#ifndef BENCH_SIMULATION_CACHES_H
#define BENCH_SIMULATION_CACHES_H

#include <stddef.h>

// Where a page is found. A fresh one has never been used, and the system must first clear it.
typedef enum { IN_L2, IN_L3, IN_MEMORY, FRESH, WHEREABOUTS } whereabouts;

typedef struct cache_region cache_region;

typedef struct {
    double holds[IN_MEMORY];    // bytes; the third level's count the second's too
    double taken_in[IN_MEMORY]; // so far
    void *regions;              // a tree of search.h
    cache_region *latest;
} caches;

// Adds the bytes of the range to `found`, by where they were.
void caches_use(caches *c, const void *start, size_t bytes, double found[WHEREABOUTS]);

#endif
