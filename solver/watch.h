// Watching a solve's rate, and making an adaptive preconditioner stronger when that pays.
#ifndef HB_WATCH_H
#define HB_WATCH_H

#include "solver/support/status.h"

enum { HB_WATCHED_ITERATIONS = 6 };

typedef struct {
    double residuals[HB_WATCHED_ITERATIONS + 1]; // the latest, by iteration modulo their number
    int iterations;                              // since the start, or the latest change
    bool too_slow;
    bool exhausted; // nothing more can be done, in this solve or a later one
} hb_watch;

// At the start of a solve.
void hb_watch_begin(hb_solver *s, double residual);

// For hb_krylov.interrupts, with the solver as its data. True if going on as now would cost more
// than a change.
bool hb_watch_iteration(void *solver, double residual);

// Between cycles: makes the change if one is due, or if the solve has `stalled`, and says whether
// it did.
hb_status hb_watch_act(hb_solver *s, double residual, bool stalled, bool *changed);

#endif
