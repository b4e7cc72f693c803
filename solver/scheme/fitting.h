// What the fits of stencils to plane waves share.
#ifndef HB_SCHEME_FITTING_H
#define HB_SCHEME_FITTING_H

#include <math.h>

// The symbol of minus a second difference, for a wave with this phase step.
static inline double hb_second_difference(double phase) {
    return 4 * sin(phase / 2) * sin(phase / 2);
}

// Least squares for y = intercept + slope x.
typedef struct {
    double w, x, y, xx, xy;
} hb_line_fit;

static inline void hb_fit_add(hb_line_fit *f, double importance, double x, double y) {
    *f = (hb_line_fit){f->w + importance, f->x + importance * x, f->y + importance * y,
                       f->xx + importance * x * x, f->xy + importance * x * y};
}

static inline double hb_fit_slope(const hb_line_fit *f) {
    return (f->w * f->xy - f->x * f->y) / (f->w * f->xx - f->x * f->x);
}

static inline double hb_fit_intercept(const hb_line_fit *f) {
    return (f->y - hb_fit_slope(f) * f->x) / f->w;
}

#endif
