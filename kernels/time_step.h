// One step of an explicit scheme for a wave equation in 3D, with a real field u and 27 points:
//
//     u(n + 1) = centre u(n) + faces F + edges E + corners C + previous u(n - 1) + Re(drive(n) b).
//
// F, E and C are the sums of u(n) over a node's 6, 12 and 8 neighbours of each kind. One that lies
// outside the grid is replaced by its mirror image. The five factors differ from node to node. At
// a fixed node they are zero, and so is b.
#ifndef HB_KERNELS_TIME_STEP_H
#define HB_KERNELS_TIME_STEP_H

#include "kernels/field.h"

// The first four are also the number of axes along which such a neighbour lies apart.
enum { HB_CENTRE, HB_FACES, HB_EDGES, HB_CORNERS, HB_PREVIOUS, HB_STEP_FACTORS };

// The steps that one pass takes. Each uses up a node of the halo.
enum { HB_PASS_STEPS = HB_HALO };

typedef struct {
    const hb_field *factors[HB_STEP_FACTORS]; // real, with full halos
    const hb_field *b;                        // with a halo of HB_PASS_STEPS - 1
    double complex drive[HB_PASS_STEPS];
} hb_time_steps;

#endif
