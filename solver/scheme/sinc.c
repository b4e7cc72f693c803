// Points between the nodes, by a windowed sinc.
#include "solver/scheme/sinc.h"

#include <math.h>

enum { AXIS_TAPS = 2 * HB_SINC_REACH };

_Static_assert(AXIS_TAPS *AXIS_TAPS *AXIS_TAPS <= HB_MOST_TAPS, "a point's taps would not fit");

// The window's shape that suits waves of four or more nodes to a wavelength.
static const double POINT_SHAPE = 6.31;

// The modified Bessel function I0, by its series.
static double bessel_i0(double x) {
    double sum = 1;
    double term = 1;
    for (int n = 1; term > 1e-17 * sum; n++) {
        term *= x * x / (4.0 * n * n);
        sum += term;
    }
    return sum;
}

double hb_windowed_sinc(double cells, double shape) {
    const double share = cells / HB_SINC_REACH;
    if (fabs(share) >= 1)
        return 0;
    if (cells == round(cells))
        return cells == 0;
    return sin(M_PI * cells) / (M_PI * cells) * bessel_i0(shape * sqrt(1 - share * share)) /
           bessel_i0(shape);
}

typedef struct {
    int64_t first;
    double values[AXIS_TAPS];
} axis_taps;

static axis_taps taps_along(const hb_layout *g, hb_axis axis, double at) {
    if (hb_is_flat(g->global, axis))
        return (axis_taps){0, {1}};
    const int64_t last = g->global.at[axis] - 1;
    axis_taps taps = {(int64_t)floor(at) - HB_SINC_REACH + 1};
    for (int i = 0; i < AXIS_TAPS; i++) {
        const double node = (double)(taps.first + i);
        taps.values[i] = hb_windowed_sinc(node - at, POINT_SHAPE);
        if (g->fixed & hb_side(axis, 0))
            taps.values[i] -= hb_windowed_sinc(node + at, POINT_SHAPE);
        if (g->fixed & hb_side(axis, 1))
            taps.values[i] -= hb_windowed_sinc(node + at - 2 * (double)last, POINT_SHAPE);
    }
    return taps;
}

int hb_sinc_taps(const hb_discretisation *d, hb_place place, hb_tap taps[HB_MOST_TAPS]) {
    const hb_layout *const g = &d->grid->layout;
    const axis_taps x = taps_along(g, HB_X, place.at[HB_X]);
    const axis_taps y = taps_along(g, HB_Y, place.at[HB_Y]);
    const axis_taps z = taps_along(g, HB_Z, place.at[HB_Z]);
    int count = 0;
    for (int k = 0; k < AXIS_TAPS; k++)
        for (int j = 0; j < AXIS_TAPS; j++) {
            const double across = y.values[j] * z.values[k];
            for (int i = 0; i < AXIS_TAPS && across != 0; i++)
                if (x.values[i] != 0)
                    taps[count++] = (hb_tap){{.x = x.first + i, .y = y.first + j, .z = z.first + k},
                                             x.values[i] * across};
        }
    return count;
}
