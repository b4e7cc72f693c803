// A substitution's steps at a shared front. On the way up, the front's vector is the sum of its
// ranks' vectors. On the way down, each has the whole.
#ifndef HB_DIRECT_SHARED_STEP_H
#define HB_DIRECT_SHARED_STEP_H

#include "solver/direct/substitute.h"

// Passes the effect of the pivots' saved right-hand sides on to the ring.
void hb_climb_shared(const hb_substitution *job, const hb_front *f);

// The pivots' solutions, from the ring's. Nothing was saved if the right-hand sides are `all_zero`.
void hb_descend_shared(const hb_substitution *job, const hb_front *f, bool all_zero);

#endif
