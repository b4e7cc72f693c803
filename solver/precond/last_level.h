// The solver on dmg's last level: a direct one, or in 3D time stepping.
#ifndef HB_PRECOND_LAST_LEVEL_H
#define HB_PRECOND_LAST_LEVEL_H

#include "solver/precond/stepping.h"
#include "solver/scheme/equation.h"

// The values of the option `last_level`. Ends with NULL.
extern const char *const hb_last_levels[];

// Refuses one that this build or this dimension lacks, and `time_steps` for a direct solver.
hb_status hb_check_last_level(const hb_options *options, hb_index grid, hb_message *message);

// Whether that value stands for time stepping on a last level of this size.
bool hb_last_level_steps(const char *name, hb_index last, bool open);

typedef struct {
    hb_map inverse;
    hb_stepping *stepping; // NULL for a direct solver
} hb_last_solver;

// On the fine grid it inverts the scheme's operator, and on any other the matched one.
hb_status hb_last_solver_create(const hb_discretisation *d, const hb_options *options,
                                hb_last_solver *solver);

#endif
