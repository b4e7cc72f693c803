// What the second-order stencils cost at an inner node.
#include "kernels/stencils/second_order.h"

#include "kernels/costs.h"

const hb_stencil_cost hb_five_point_cost = {
    .dimensions = 2,
    .coefficients = 1,
    .smoothing_coefficients = 1,
    .unshifted = {.product = 12, .descend = 36.5, .ascend = 52},
    .shifted = {.product = 18, .descend = 48.5, .ascend = 75},
    .one_step = {.descend = 30.5, .ascend = 39},
    .jacobi = 28};

// Each stage with a stencil has 4 more flops than in 2D, and the transfers have 0.75 and 0.5 more.
const hb_stencil_cost hb_seven_point_cost = {
    .dimensions = 3,
    .coefficients = 1,
    .smoothing_coefficients = 1,
    .unshifted = {.product = 16, .descend = 45.25, .ascend = 64.5},
    .shifted = {.product = 22, .descend = 57.25, .ascend = 87.5},
    .one_step = {.descend = 35.25, .ascend = 43.5},
    .jacobi = 32};
