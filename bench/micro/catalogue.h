// The table of kernels as the solver calls them, with their flops and their bytes.
#ifndef BENCH_MICRO_CATALOGUE_H
#define BENCH_MICRO_CATALOGUE_H

#include "bench/micro/calls.h"

typedef enum {
    STENCIL,
    TWO_GRIDS, // a stencil with operands on the coarse grid too
    COARSE_OPERATOR,
    VECTOR,
    DENSE
} kernel_family;

// Costs are per node of the kernel's grid, which for a coarse operator is the coarse one.
typedef struct {
    const char *name;
    kernel_family family;
    double flops;
    double read, written, updated; // real numbers that are only read, only written, and both
    double read_other;             // and those that are read in the other precision
    kernel_call *call;
    kernel_arguments arguments;
    double written_other; // real numbers written in the other precision
} kernel_entry;

// Ends with a NULL name.
const kernel_entry *kernel_catalogue(void);

static inline void kernel_run(const kernel_entry *kernel, workbench *w) {
    kernel->call(w, &kernel->arguments);
}

// How far it may be from its twin.
static inline double kernel_tolerance(const kernel_entry *kernel, hb_precision precision) {
    return workbench_tolerance(kernel->written_other > 0 ? HB_SINGLE : precision);
}

#endif
