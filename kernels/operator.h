// The Helmholtz operator on one block, scaled by h^2, as the kernels take it.
#ifndef HB_KERNELS_OPERATOR_H
#define HB_KERNELS_OPERATOR_H

#include "kernels/field.h"

typedef enum {
    // The diagonal below, and -1 for each of the four neighbours. One that lies outside the grid
    // is replaced by its mirror image.
    HB_FIVE_POINT
} hb_stencil;

// -Laplacian - shift k^2. With shift 1 this is Helmholtz.
typedef struct {
    hb_stencil stencil;
    const hb_field *kh; // real, with a full halo
    double complex shift;
} hb_operator;

// Each side that a node lies on adds -2i kh, which with the mirroring is Sommerfeld's condition.
static inline double complex hb_five_point_diagonal(const hb_operator *a, int64_t x, int64_t z) {
    const double kh = creal(hb_get(a->kh, x, z));
    return 4 - a->shift * kh * kh - hb_complex(0, 2 * kh * hb_side_count(a->kh->layout, x, z));
}

#endif
