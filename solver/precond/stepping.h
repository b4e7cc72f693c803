// An approximate inverse of a 3D Helmholtz operator, by time stepping, in linear memory.
#ifndef HB_PRECOND_STEPPING_H
#define HB_PRECOND_STEPPING_H

#include "solver/scheme/discretisation.h"

typedef struct hb_stepping hb_stepping;

// For the scheme's matched operator on the discretisation's grid, with that damping. Zero `steps`
// leaves their number to the grid.
hb_status hb_stepping_create(const hb_discretisation *d, double damping, int steps,
                             hb_stepping **stepping);

hb_map hb_stepping_map(hb_stepping *stepping);

// Of each solve.
int hb_stepping_steps(const hb_stepping *stepping);
void hb_stepping_double_steps(hb_stepping *stepping);

// The real numbers that it holds for each node.
enum { HB_STEPPING_VALUES = HB_STEP_FACTORS + 6 };

#endif
