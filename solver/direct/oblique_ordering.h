// Nested dissection of a 3D grid by oblique planes, for MUMPS.
#ifndef HB_DIRECT_OBLIQUE_ORDERING_H
#define HB_DIRECT_OBLIQUE_ORDERING_H

#include "kernels/box.h"

// `position` is as in ordering.h, and suits a 7-point stencil. `work` has room for as many numbers.
void hb_order_oblique(hb_index grid, int *position, int *work);

#endif
