// How many levels dmg takes.
#ifndef HB_PRECOND_DMG_LEVELS_H
#define HB_PRECOND_DMG_LEVELS_H

#include "solver/scheme/discretisation.h"

// Leaves a warning in the context if the grid allows too few. `last_level` is the option.
int hb_dmg_levels(const hb_discretisation *fine, const char *last_level);

// Before there is a discretisation: about the size of the last level, where kh is at most this.
hb_index hb_dmg_last_grid(const hb_equation *equation, const hb_scheme *scheme, double kh);

#endif
