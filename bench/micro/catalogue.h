// The table of kernels as the solver calls them, with their flops and their bytes.
#ifndef BENCH_MICRO_CATALOGUE_H
#define BENCH_MICRO_CATALOGUE_H

#include "bench/micro/calls.h"
#include "kernels/costs.h"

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
    kernel_call *call;
    kernel_arguments arguments;
    hb_cost cost;
} kernel_entry;

// Those of so many dimensions. Ends with a NULL name.
const kernel_entry *kernel_catalogue(int dimensions);

static inline void kernel_run(const kernel_entry *kernel, workbench *w) {
    kernel->call(w, &kernel->arguments);
}

// How far it may be from its twin.
static inline double kernel_tolerance(const kernel_entry *kernel, hb_precision precision) {
    return workbench_tolerance(kernel->cost.written_other > 0 ? HB_SINGLE : precision);
}

#endif
