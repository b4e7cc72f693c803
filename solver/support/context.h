// What the parts of one solver share: ranks, threads, kernels, memory and clocks.
#ifndef HB_SUPPORT_CONTEXT_H
#define HB_SUPPORT_CONTEXT_H

#include "kernels/costs.h"
#include "solver/support/memory.h"
#include "solver/support/status.h"

typedef struct hb_allocation hb_allocation;

typedef struct {
    MPI_Comm comm;
    MPI_Comm summing; // the ranks of hb_sum: all of them, unless an inner solve has fewer
    int rank, ranks;
    const hb_backend *backend;
    hb_team team;
    int gather_below;   // a level moves to fewer ranks when its blocks have fewer nodes
    hb_message message; // of the last error

    hb_allocation *allocations;
    hb_pool pool;
    size_t allocated, memory_limit;
    size_t peak; // the most that was ever allocated
    // While this is set, each rank allocates for itself. Whoever sets it must then agree on the
    // outcome, which takes one reduction for any number of allocations.
    bool unagreed;
    struct {
        void *memory;
        size_t bytes;
    } idle; // the largest allocation that holds nothing between solves

    hb_statistics statistics; // of the solve under way
    int coarse_solves;
    hb_phase phase;
    int level;
    double solve_start, phase_start;
    void (*on_phase)(void *data, hb_phase left, hb_phase entered);
    void *on_phase_data;
} hb_context;

// Zeroed, 64-byte aligned memory that lasts as long as the context. Collective: if any rank fails,
// all get NULL.
void *hb_allocate(hb_context *context, size_t bytes);

// The same for a factorisation's workspace, which counts against the limit until it is given back.
void *hb_borrow(hb_context *context, size_t bytes);
void hb_give_back(hb_context *context, void *memory, size_t bytes);

// Memory is used twice where it can be. The first of these says that some holds nothing between
// solves. The second gives memory that is needed only then: that, if it is large enough, and else
// what hb_allocate gives. It holds junk, and only one user may have it.
void hb_note_idle(hb_context *context, void *memory, size_t bytes);
void *hb_allocate_between_solves(hb_context *context, size_t bytes);

// The bytes that the limit still allows; infinite without one.
double hb_memory_left(const hb_context *context);

// Has `release(memory)` called before this, the latest allocation, is freed.
void hb_on_release(hb_context *context, void (*release)(void *memory));

void hb_release_all(hb_context *context);

// Brings the time of the current phase up to date, and returns MPI_Wtime().
double hb_clock(hb_context *context);

// Time counts for one phase until the next is entered. Returns the phase that was left.
hb_phase hb_enter(hb_context *context, hb_phase phase);

// Likewise for the level of the grid that is worked on.
void hb_enter_level(hb_context *context, int level);

// Adds the cost of so many nodes or entries to the statistics.
static inline void hb_count(hb_context *context, double items, hb_cost each,
                            hb_precision precision) {
    context->statistics.flops += items * each.flops;
    context->statistics.bytes += items * hb_traffic(each, precision);
}

static inline void hb_count_coarse_solve(hb_context *context, int iterations, double seconds) {
    hb_statistics *const s = &context->statistics;
    s->coarse_solve_s += seconds;
    s->coarse_iterations += (iterations - s->coarse_iterations) / ++context->coarse_solves;
}

// Sums `count` values over the ranks, in place.
void hb_sum(hb_context *context, double *values, int count);

#endif
