// The table of deflation's coarse operators.
#ifndef HB_KERNELS_COARSE_STENCILS_H
#define HB_KERNELS_COARSE_STENCILS_H

#include <stdbool.h>

// Which loop applies a stencil.
typedef enum {
    HB_GALERKIN, // Z' A Z x, one factor after another
    HB_COMPOSED, // the stencil of Z' A Z, worked out afresh at each node
    HB_CROSS,    // nodes on the two axes, and k at the centre
    HB_SQUARE,   // 3 x 3 nodes, and k at the centre
    HB_TENSOR,   // 5 x 5 nodes, and k at each: the constant-k stencil of Z' A Z
    HB_SEPARABLE // the same for any level, with the rows near the sides too; see separable.h
} hb_coarse_form;

// HB_TENSOR's stencil is separable. For the quadratic Z along one axis, Z' Z is m / 64, and
// Z' (-1 2 -1) Z is d / 32. These are the entries of m and d, by distance from the centre.
enum { HB_M0 = 70, HB_M1 = 28, HB_M2 = 1, HB_D0 = 14, HB_D1 = -4, HB_D2 = -3 };

// In 2D, Z' (-Laplacian) Z is d m + m d over the first, and Z' Z / 4 is m m over the second.
enum { HB_TENSOR_DIVISOR = 64 * 32, HB_TENSOR_MASS_DIVISOR = 4 * 64 * 64 };

// One quadrant of a symmetric stencil, indexed by the distance in z and in x.
typedef struct {
    double entry[4][4];
    double divisor;
} hb_quadrant;

// A rediscretised operator is laplacian - (kH)^2 (1 + i / Q) mass, on the coarse grid of spacing H.
typedef struct {
    const char *name;
    hb_coarse_form form;
    int radius;
    int least_inset; // nodes nearer to a side than this use the 5-point operator
    bool ghost;      // whether the stencil uses one node past the boundary, where
                // u_0 = u_2 + 2i kH (1 - ghost_term (kH)^2) u_1, or 2 u_1 - u_2 on a fixed side
    double ghost_term;
    const hb_quadrant *laplacian, *mass;
} hb_coarse_stencil;

// Whether it has a form for three dimensions.
static inline bool hb_is_in_3d(const hb_coarse_stencil *stencil) {
    return stencil->form == HB_GALERKIN || stencil->form == HB_SEPARABLE ||
           (stencil->form == HB_CROSS && stencil->radius == 1);
}

// Ends with a row whose name is NULL.
extern const hb_coarse_stencil hb_coarse_stencils[];

// The stencil of radius 3 for the levels below one that has this. Its rows near the sides are
// Galerkin's, except that in 2D a rediscretised one leads to 5-point rows.
const hb_coarse_stencil *hb_deeper_stencil(const hb_coarse_stencil *first, int dimensions);

// Whether it is applied by way of the fine grid's operator.
static inline bool hb_uses_fine_grid(const hb_coarse_stencil *stencil) {
    return stencil->form == HB_GALERKIN || stencil->form == HB_COMPOSED;
}

// Whether it has a table of entries, and not Galerkin's product behind it.
static inline bool hb_is_rediscretised(const hb_coarse_stencil *stencil) {
    return stencil->laplacian;
}

static inline double hb_quadrant_entry(const hb_quadrant *stencil, int dx, int dz) {
    return stencil->entry[dz < 0 ? -dz : dz][dx < 0 ? -dx : dx] / stencil->divisor;
}

#endif
