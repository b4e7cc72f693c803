// The table of kernels as the solver calls them, with their flops and their bytes.
#ifndef BENCH_MICRO_CATALOGUE_H
#define BENCH_MICRO_CATALOGUE_H

#include "bench/micro/workbench.h"

typedef struct kernel_entry kernel_entry;

typedef enum { STENCIL, COARSE_OPERATOR, VECTOR, DENSE } kernel_family;

// Costs are per node of the kernel's grid, which for a coarse operator is the coarse one.
struct kernel_entry {
    const char *name;
    void (*run)(workbench *w, const kernel_entry *self);
    kernel_family family;
    double flops;
    double read, written, updated; // real numbers that are only read, only written, and both
    double read_other;             // and those that are read in the other precision
    hb_level level;                // its operator has no kh here
    const hb_coarse_stencil *scheme;
    int fields;
};

// Ends with a NULL name.
const kernel_entry *kernel_catalogue(void);

#endif
