// A model of the work in dmg and in dissection. It uses no clock, so that a solve takes the same
// path on any machine. The unit is one fine node's smoothing and orthogonalisation in an iteration.
#ifndef HB_PRECOND_WORK_H
#define HB_PRECOND_WORK_H

#include "solver/precond/precond.h"

double hb_factorising_work(hb_size grid);

// Of one iteration of dmg.
double hb_iteration_work(hb_size fine, hb_size last_level);

// Whether dissection would end a job sooner than dmg, within the memory. The options are dmg's,
// settled.
bool hb_dissection_is_sooner(const hb_problem *problem, const hb_options *options, int ranks,
                             hb_job job);

#endif
