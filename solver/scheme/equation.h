// The caller's problem, in any dimension. Its members mean what those of hb_problem do.
#ifndef HB_SCHEME_EQUATION_H
#define HB_SCHEME_EQUATION_H

#include "kernels/layout.h"
#include "solver/helmbench.h"

#include <math.h>

typedef struct {
    hb_index size;
    double spacing;
    hb_boundary boundary;
    bool free_surface;
    double quality;
    hb_box block; // in global indices
    const double *wavenumber;
    int rim;

    // For a plan, which has no others. They are 0 if they are not known.
    double greatest_wavenumber;
    double side_wavenumbers[HB_AXES][2];
} hb_equation;

// The nodes that the wavenumbers are for.
static inline hb_box hb_medium_block(const hb_equation *equation) {
    return hb_with_rim(equation->block, (hb_box){.end = equation->size}, equation->rim);
}

// The greatest, for a plan. Where that is not known, there are 12 points per wavelength.
static inline double hb_expected_kh(const hb_equation *equation) {
    return equation->greatest_wavenumber > 0 ? equation->greatest_wavenumber * equation->spacing
                                             : 2 * M_PI / 12;
}

static inline hb_sides hb_fixed_sides(const hb_equation *equation) {
    if (equation->boundary == HB_DIRICHLET)
        return HB_ALL_SIDES;
    return equation->free_surface ? hb_surface() : 0;
}

// Whether waves can leave the domain. If not, its resonances make every method's work harder.
static inline bool hb_equation_is_open(const hb_equation *equation) {
    return hb_fixed_sides(equation) != HB_ALL_SIDES;
}

#endif
