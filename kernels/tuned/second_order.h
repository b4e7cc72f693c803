// What the tuned kernels of the 5-point and the 7-point scheme share.
#ifndef HB_KERNELS_TUNED_SECOND_ORDER_H
#define HB_KERNELS_TUNED_SECOND_ORDER_H

#include "kernels/tuned/forms.h"

// The diagonal is 4 - mass, or 6 - mass. This is what lying on so many sides adds to the mass's
// imaginary part.
INLINE vec absorption(vec kh, vec sides) {
    return 2 * sides * kh;
}

INLINE region interior_region(const hb_operator *a) {
    return a->shift == 1 ? REAL_INTERIOR : COMPLEX_INTERIOR;
}

INLINE cvec mass_of(vec kh, cvec shift, vec sides, region in) {
    const vec square = kh * kh;
    if (in == REAL_INTERIOR)
        return (cvec){square, {0}};
    cvec mass = cscale(square, shift);
    if (in == BOUNDARY)
        mass.im += absorption(kh, sides);
    return mass;
}

// A u, where `around` is the sum of u's `neighbours`. The diagonal is not used: in single precision
// it would lose most digits of a small kh.
INLINE cvec product_of(real neighbours, cvec mass, cvec u, cvec around, region in) {
    const cvec laplacian = csub(cscale(splat(neighbours), u), around);
    return in == REAL_INTERIOR ? cadd_scaled(laplacian, -mass.re, u)
                               : cadd_product(laplacian, (cvec){-mass.re, -mass.im}, u);
}

// The two neighbours in the row, added. Lanes on its `west` or its `east` side take a mirror image.
INLINE cvec mirrored_beside(row from, int64_t i, mask west, mask east, region in) {
    const cvec left = cload(from, i - 1);
    const cvec right = cload(from, i + 1);
    return in == BOUNDARY ? cadd(cchoose(west, right, left), cchoose(east, left, right))
                          : cadd(left, right);
}

#endif
