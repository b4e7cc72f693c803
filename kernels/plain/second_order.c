// The twins of the 5-point and the 7-point scheme's kernels.
#include "kernels/plain/second_order.h"

// The loops, which are written in terms of the above.
#include "kernels/plain/stencil_kernels.h"

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    jacobi_on(team, 0, a, weight, b, x, y);
}

const hb_stencil_kernels EXPORTED(five_point) = {apply,   residual, converted_residual,
                                                 descend, ascend,   jacobi};
const hb_stencil_kernels EXPORTED(seven_point) = {apply,   residual, converted_residual,
                                                  descend, ascend,   jacobi};
