// Where a solve's sources and receivers are.
#ifndef BENCH_SOLVE_GEOMETRY_H
#define BENCH_SOLVE_GEOMETRY_H

#include "bench/solve/plan.h"

// Sets the plan's sources and receivers, from its settings and their files, and checks them against
// its domain.
hb_status place_points(plan *p, hb_message *message);

// A warning if receivers lie where the field is fixed at zero, or NULL.
const char *receiver_warning(const plan *p);

// A point for each line "x z" of a text, and "path:line" for each.
hb_status points_parse(const char *path, const char *text, points *all, list *origins,
                       hb_message *message);

#endif
