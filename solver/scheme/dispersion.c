// The compact stencil's coefficients, fitted to the true dispersion.
#include "solver/scheme/dispersion.h"

#include "kernels/stencils/compact_3d.h"
#include "solver/scheme/fitting.h"

// Directions: on a quarter circle, and in 3D on each of so many, at evenly spaced heights.
enum { ANGLES = 16, HEIGHTS = 16 };

static const double RATIO = HB_TRIPLE_3D / HB_CROSS_3D;

typedef struct {
    double cross, mass, scale;
} coefficients;

// A plane wave's phase steps, and its S.
typedef struct {
    double steps[HB_AXES], s[HB_AXES];
} wave;

static wave wave_towards(int direction, int dimensions, double kh) {
    const int circle = direction / ANGLES;
    const double angle = (direction % ANGLES + 0.5) / ANGLES * M_PI / 2;
    const double height = dimensions == 2 ? 0 : (circle + 0.5) / HEIGHTS;
    const double radius = kh * sqrt(1 - height * height);
    wave w = {{radius * cos(angle), kh * height, radius * sin(angle)}};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        w.s[axis] = hb_second_difference(w.steps[axis]);
    return w;
}

// Half the symbol's derivative along the wave's direction, without the scale.
static double half_slope(const wave *w, double cross, double kh) {
    double sum = 0;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        const double a = w->s[(axis + 1) % HB_AXES];
        const double b = w->s[(axis + 2) % HB_AXES];
        sum += w->steps[axis] * sin(w->steps[axis]) * (1 - cross * (a + b - RATIO * a * b));
    }
    return sum / kh;
}

static coefficients fit_at(double kh, int dimensions) {
    const int count = dimensions == 2 ? ANGLES : ANGLES * HEIGHTS;
    wave waves[ANGLES * HEIGHTS];
    hb_line_fit symbol = {0};
    for (int i = 0; i < count; i++) {
        waves[i] = wave_towards(i, dimensions, kh);
        const double *const s = waves[i].s;
        const double in_plane = s[HB_X] * s[HB_Z];
        hb_fit_add(&symbol, 1, in_plane + s[HB_Y] * (s[HB_X] + s[HB_Z] - RATIO * in_plane),
                   s[HB_X] + s[HB_Y] + s[HB_Z]);
    }
    coefficients c = {hb_fit_slope(&symbol), hb_fit_intercept(&symbol) / (kh * kh), 0};
    for (int i = 0; i < count; i++)
        c.scale += kh / half_slope(&waves[i], c.cross, kh) / count;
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
hb_dispersion hb_fit_dispersion(int dimensions) {
    double squares[HB_CURVE_TERMS];
    hb_dispersion values;
    for (int i = 0; i < HB_CURVE_TERMS; i++) {
        const double kh = HB_GREATEST_FITTED_KH * sin((i + 0.5) / HB_CURVE_TERMS * M_PI / 2);
        const coefficients c = fit_at(kh, dimensions);
        squares[i] = kh * kh;
        values.cross.terms[i] = c.cross;
        values.mass.terms[i] = c.mass;
        values.node_scale.terms[i] = 1 / sqrt(c.scale);
    }
    return (hb_dispersion){interpolate(squares, values.cross), interpolate(squares, values.mass),
                           interpolate(squares, values.node_scale)};
}
