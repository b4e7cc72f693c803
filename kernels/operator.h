// The Helmholtz operator on one block, scaled by h^2, as the kernels take it.
#ifndef HB_KERNELS_OPERATOR_H
#define HB_KERNELS_OPERATOR_H

#include "kernels/layer.h"

// The table of schemes. A row gives a scheme's constant, its name in the source and its value of
// the option `scheme`. Everything else about it is in the files of that name in these folders:
//
//     kernels/stencils/   the stencil's definition, and what it costs
//     kernels/plain/      its twins
//     kernels/tuned/      its tuned kernels
//     solver/scheme/      its coefficients, its point sources and its matrices
//
// The 5-point and the 7-point scheme are one scheme in two dimensions and in three. Apart from
// their tuned kernels, they share the files named second_order.
#define HB_SCHEMES(ROW)                                                                            \
    ROW(HB_FIVE_POINT, five_point, "five-point")                                                   \
    ROW(HB_COMPACT, compact, "compact")                                                            \
    ROW(HB_SEVEN_POINT, seven_point, "seven-point")

#define HB_STENCIL_CONSTANT(constant, name, option) constant,
typedef enum { HB_SCHEMES(HB_STENCIL_CONSTANT) HB_STENCILS } hb_stencil;

// -Laplacian - shift k^2. With shift 1 this is Helmholtz. All fields have full halos.
typedef struct {
    hb_stencil stencil;
    const hb_field *kh;   // real
    double complex shift; // 1 for HB_COMPACT, whose mass holds any other

    // Of HB_COMPACT. Cell (x, z) lies north-west of node (x, z), north being towards the surface.
    const hb_field *mass;  // at the nodes; without loss it is real
    const hb_field *cross; // of the cells; real
    const hb_profile *profiles[HB_AXES];
} hb_operator;

#endif
