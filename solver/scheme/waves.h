// What an absorbing layer is sized by: the shortest waves of all, and the longest on each side.
#ifndef HB_SCHEME_WAVES_H
#define HB_SCHEME_WAVES_H

#include "solver/scheme/equation.h"
#include "solver/support/context.h"

typedef struct {
    double greatest_kh;
    double longest[HB_AXES][2]; // wavelengths in cells, at the start of each axis and at its end
} hb_waves;

// Collective; the equation is on the caller's block.
hb_status hb_measure_waves(hb_context *context, const hb_equation *equation, hb_waves *waves);

// For a plan, from what the equation states of its wavenumbers.
hb_waves hb_expected_waves(const hb_equation *equation);

#endif
