// Geometric nested-dissection orderings of a grid, for MUMPS.
#ifndef HB_DIRECT_ORDERING_H
#define HB_DIRECT_ORDERING_H

#include "solver/helmbench.h"

// In both, position[z * nx + x] is when the node is eliminated, counting from 1.

// Separators along rows and columns, which suit any 9-point stencil.
void hb_order_straight(hb_size grid, int *position);

// Separators along the diagonals. Only a 5-point stencil cannot step across those, and as their
// nodes lie further apart, they enclose twice as many.
void hb_order_diagonal(hb_size grid, int *position);

#endif
