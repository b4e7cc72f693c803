// The geometric nested-dissection ordering of a grid, for MUMPS.
#ifndef HB_DIRECT_ORDERING_H
#define HB_DIRECT_ORDERING_H

#include <stdint.h>

// position[z * nx + x] is when the node is eliminated, counting from 1.
void hb_dissection_order(int64_t nx, int64_t nz, int *position);

#endif
