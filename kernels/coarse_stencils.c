// The table of deflation's coarse operators.
#include "kernels/coarse_stencils.h"

#include <stddef.h>

static const hb_quadrant IDENTITY = {{{1}}, 1};
static const hb_quadrant ORDER_2 = {{{4, -1}, {-1}}, 1};
static const hb_quadrant ORDER_4 = {{{60, -16, 1}, {-16}, {1}}, 12};
static const hb_quadrant ORDER_6 = {{{980, -270, 27, -2}, {-270}, {27}, {-2}}, 180};

// Singer and Turkel's fourth-order compact scheme, with gamma = 1
static const hb_quadrant COMPACT = {{{20, -4}, {-4, -1}}, 6};
static const hb_quadrant COMPACT_MASS = {{{100, 10}, {10, 1}}, 144};

// Fitted so that its eigenvalue nearest zero is the fine grid's, at k = 80
static const hb_quadrant ALIGNED = {{{4632, -1316}, {-1316, 158}}, 1000};

// Z' (-Laplacian) Z and Z' Z / 4, for the quadratic Z
#define LAPLACIAN(i, j) (HB_D##i * HB_M##j + HB_M##i * HB_D##j)
#define MASS(i, j) (HB_M##i * HB_M##j)
#define ROW(entry, i)                                                                              \
    { entry(i, 0), entry(i, 1), entry(i, 2) }
static const hb_quadrant GALERKIN = {{ROW(LAPLACIAN, 0), ROW(LAPLACIAN, 1), ROW(LAPLACIAN, 2)},
                                     HB_TENSOR_DIVISOR};
static const hb_quadrant GALERKIN_MASS = {{ROW(MASS, 0), ROW(MASS, 1), ROW(MASS, 2)},
                                          HB_TENSOR_MASS_DIVISOR};

const hb_coarse_stencil hb_coarse_stencils[] = {
    {.name = "str-glk", .form = HB_GALERKIN, .radius = 2},
    {.name = "stcl-op-glk", .form = HB_COMPOSED, .radius = 2},
    {"red-o2", HB_CROSS, 1, 1, false, 0, &ORDER_2, &IDENTITY},
    {"red-o4", HB_CROSS, 2, 2, false, 0, &ORDER_4, &IDENTITY},
    {"red-o6", HB_CROSS, 3, 3, false, 0, &ORDER_6, &IDENTITY},
    {"red-cmpo4", HB_SQUARE, 1, 0, true, 1.0 / 6, &COMPACT, &COMPACT_MASS},
    {"red-9pto2", HB_SQUARE, 1, 1, false, 0, &ALIGNED, &IDENTITY},
    {"red-glk1", HB_TENSOR, 2, 2, false, 0, &GALERKIN, &GALERKIN_MASS},
    {"red-glk2", HB_TENSOR, 2, 1, true, 0, &GALERKIN, &GALERKIN_MASS},
    {.name = "sep-glk", .form = HB_SEPARABLE, .radius = 2},
    {.name = NULL},
};

const hb_coarse_stencil *hb_deeper_stencil(const hb_coarse_stencil *first, int dimensions) {
    static const hb_coarse_stencil galerkin = {"sep-glk-7x7", HB_SEPARABLE, 3};
    static const hb_coarse_stencil rediscretised = {"sep-glk-7x7", HB_SEPARABLE, 3, 3};
    return hb_is_rediscretised(first) && dimensions == 2 ? &rediscretised : &galerkin;
}
