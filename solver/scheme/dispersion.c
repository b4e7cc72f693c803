// The compact stencil's coefficients, fitted to the true dispersion.
#include "solver/scheme/dispersion.h"

#include "solver/scheme/fitting.h"

enum { DIRECTIONS = 16 };

typedef struct {
    double cross, mass, scale;
} coefficients;

static double direction(int i) {
    return (i + 0.5) / DIRECTIONS * M_PI / 2;
}

static coefficients fit_at(double kh) {
    hb_line_fit symbol = {0};
    for (int i = 0; i < DIRECTIONS; i++) {
        const double sx = hb_second_difference(kh * cos(direction(i)));
        const double sz = hb_second_difference(kh * sin(direction(i)));
        hb_fit_add(&symbol, 1, sx * sz, sx + sz);
    }
    coefficients c = {hb_fit_slope(&symbol), hb_fit_intercept(&symbol) / (kh * kh), 0};
    for (int i = 0; i < DIRECTIONS; i++) {
        const double x = kh * cos(direction(i));
        const double z = kh * sin(direction(i));
        const double half_slope = (x * sin(x) * (1 - c.cross * hb_second_difference(z)) +
                                   z * sin(z) * (1 - c.cross * hb_second_difference(x))) /
                                  kh;
        c.scale += kh / half_slope / DIRECTIONS;
    }
    return c;
}

// The polynomial through the points, by Newton's divided differences.
static hb_curve interpolate(const double at[HB_CURVE_TERMS], hb_curve values) {
    double *const c = values.terms;
    for (int order = 1; order < HB_CURVE_TERMS; order++)
        for (int i = HB_CURVE_TERMS - 1; i >= order; i--)
            c[i] = (c[i] - c[i - 1]) / (at[i] - at[i - order]);
    for (int order = HB_CURVE_TERMS - 2; order >= 0; order--) // multiplies the nested form out
        for (int i = order; i < HB_CURVE_TERMS - 1; i++)
            c[i] -= at[order] * c[i + 1];
    return values;
}

// The coefficients are so smooth that a few Chebyshev points give them all.
hb_dispersion hb_fit_dispersion(void) {
    double squares[HB_CURVE_TERMS];
    hb_dispersion values;
    for (int i = 0; i < HB_CURVE_TERMS; i++) {
        const double kh = HB_GREATEST_FITTED_KH * sin((i + 0.5) / HB_CURVE_TERMS * M_PI / 2);
        const coefficients c = fit_at(kh);
        squares[i] = kh * kh;
        values.cross.terms[i] = c.cross;
        values.mass.terms[i] = c.mass;
        values.node_scale.terms[i] = 1 / sqrt(c.scale);
    }
    return (hb_dispersion){interpolate(squares, values.cross), interpolate(squares, values.mass),
                           interpolate(squares, values.node_scale)};
}
