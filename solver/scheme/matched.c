// The dispersion-matched coarse operator (after Stolk, Ahmed and Bhowmik, arXiv:1304.4103), whose
// symbol matched.h gives. Its coefficients come from three demands.
//
// A plane wave solves the fine grid's equation if its e1 is (kh)^2. Newton's method finds one for
// each of some directions, which share the circle or the sphere equally. On a grid of r times the
// spacing, the same wave has r times the phase steps.
//
// Speed: the coarse symbol must vanish on these waves. So `mass`, `cross` and `triple` are the
// least-squares solution of
//     e1 = mass + cross e2 - triple e3.
//
// Amplitude: far from a source, a wave's size is inversely proportional to the slope with which the
// symbol crosses zero. The cycle is exact if that slope is the one of Galerkin's product, whose
// symbol is r^2 T^2 times the fine one. T is what the linear transfers leave of the wave: the
// product of cos^2(X / 2) over the axes and the halvings, with the steps doubling each time. Each
// slope is by its own grid's phase step, which takes out one r. So, as a mean over the directions,
//     scale = r T^2 (fine slope) / (coarse slope).
//
// Reflection: a Sommerfeld side x = 0 reflects (sin X - kh) / (sin X + kh) of a wave on the fine
// grid. Let n be half the coarse symbol's derivative by r X. With a boundary term -i b, the side
// reflects (n - b) / (n + b) on the coarse grid. The two are equal if b = n kh / sin X, to which
//     b = impedance + impedance_slope S
// is fitted, with most weight on the waves that meet the side head-on.
//
// In a varying medium the coefficients come from a table, and the root of `scale` multiplies the
// operator on both sides, which keeps it symmetric.
#include "solver/scheme/matched.h"

#include "solver/scheme/fitting.h"

#include <math.h>

// Directions: on a quarter circle, and in 3D on each of so many, at evenly spaced heights.
enum { ANGLES = 16, HEIGHTS = 4, ANGLES_IN_3D = 8, MOST_WAVES = HEIGHTS * ANGLES_IN_3D };

enum { NEWTON_STEPS = 5 };

// Below this kH the fit loses its digits, and the coefficients are flat. `triple` needs more.
static const double LEAST_FITTED[] = {[2] = 1e-2, [3] = 1e-1};

// A plane wave that solves the fine grid's equation.
typedef struct {
    double direction[HB_AXES], steps[HB_AXES];
    double slope;           // of the fine symbol, along the direction
    double coarse[HB_AXES]; // its S on the coarse grid
    double e1, e2, e3;      // of those
} wave;

static wave wave_towards(double angle, double height, double kh, double r) {
    const double radius = sqrt(1 - height * height);
    wave w = {{radius * cos(angle), height, radius * sin(angle)}};
    double q = kh;
    for (int step = 0; step <= NEWTON_STEPS; step++) {
        double e1 = 0;
        w.slope = 0;
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
            w.steps[axis] = q * w.direction[axis];
            w.slope += 2 * sin(w.steps[axis]) * w.direction[axis];
            e1 += hb_second_difference(w.steps[axis]);
        }
        q -= (e1 - kh * kh) / w.slope;
    }
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        const double s = w.coarse[axis] = hb_second_difference(r * w.steps[axis]);
        w.e3 += w.e2 * s;
        w.e2 += w.e1 * s;
        w.e1 += s;
    }
    return w;
}

// Returns their number.
static int list_waves(double kh, double r, int dimensions, wave waves[MOST_WAVES]) {
    const int angles = dimensions == 2 ? ANGLES : ANGLES_IN_3D;
    const int count = dimensions == 2 ? ANGLES : MOST_WAVES;
    for (int i = 0; i < count; i++) {
        const int circle = i / angles;
        const double height = dimensions == 2 ? 0 : (circle + 0.5) / HEIGHTS;
        waves[i] = wave_towards((i % angles + 0.5) / angles * M_PI / 2, height, kh, r);
    }
    return count;
}

// `triple` is the slope of e1 against what a line in e2 leaves of -e3.
static double fit_triple(const wave *waves, int count) {
    hb_line_fit explained = {0};
    for (const wave *w = waves; w < waves + count; w++)
        hb_fit_add(&explained, 1, w->e2, w->e3);
    hb_line_fit rest = {0};
    for (const wave *w = waves; w < waves + count; w++)
        hb_fit_add(&rest, 1,
                   hb_fit_intercept(&explained) + hb_fit_slope(&explained) * w->e2 - w->e3,
                   w->e1 - waves->e1);
    return hb_fit_slope(&rest);
}

// Half the derivative of the coarse symbol by the phase step along an axis.
static double half_slope(const wave *w, const hb_matched_coefficients *c, double r, hb_axis axis) {
    const double a = w->coarse[(axis + 1) % HB_AXES];
    const double b = w->coarse[(axis + 2) % HB_AXES];
    return sin(r * w->steps[axis]) * (1 - c->cross * (a + b) + c->triple * a * b);
}

static double scale_for(const wave *w, const hb_matched_coefficients *c, int halvings) {
    const double r = ldexp(1, halvings);
    double transfer = 1;
    double slope = 0;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        for (int l = 0; l < halvings; l++)
            transfer *= pow(cos(ldexp(w->steps[axis], l - 1)), 2);
        slope += 2 * half_slope(w, c, r, axis) * w->direction[axis];
    }
    return r * transfer * transfer * w->slope / slope;
}

hb_matched_coefficients hb_matched_fit(double kh, int halvings, int dimensions) {
    const double r = ldexp(1, halvings);
    wave waves[MOST_WAVES];
    const int count = list_waves(kh, r, dimensions, waves);
    hb_matched_coefficients c = {.triple = dimensions == 2 ? 0 : fit_triple(waves, count)};
    hb_line_fit symbol = {0};
    for (const wave *w = waves; w < waves + count; w++)
        hb_fit_add(&symbol, 1, w->e2, w->e1 + c.triple * w->e3);
    c.cross = hb_fit_slope(&symbol);
    c.mass = hb_fit_intercept(&symbol);
    double scale = 0;
    hb_line_fit boundary = {0};
    for (const wave *w = waves; w < waves + count; w++) {
        scale += scale_for(w, &c, halvings) / count;
        hb_fit_add(&boundary, w->direction[HB_X], w->coarse[HB_Z],
                   half_slope(w, &c, r, HB_X) * kh / sin(w->steps[HB_X]));
    }
    c.root_scale = sqrt(scale);
    c.impedance = dimensions == 2 ? hb_fit_intercept(&boundary) : boundary.y / boundary.w;
    c.impedance_slope = dimensions == 2 ? hb_fit_slope(&boundary) : 0;
    return c;
}

// The fine grid is matched by its own operator.
static hb_matched_coefficients knot_at(double kh, int halvings, int dimensions) {
    if (halvings == 0)
        return (hb_matched_coefficients){.root_scale = 1, .mass = 1, .impedance = kh};
    const double fitted = fmax(kh, LEAST_FITTED[dimensions]);
    hb_matched_coefficients c = hb_matched_fit(ldexp(fitted, -halvings), halvings, dimensions);
    c.mass /= fitted * fitted;
    c.impedance *= kh / fitted;
    c.impedance_slope *= kh / fitted;
    return c;
}

const hb_matched *hb_matched_create(const hb_discretisation *d, double damping) {
    hb_context *const context = d->grid->context;
    const int dimensions = d->scheme->dimensions;
    hb_matched *const m = hb_allocate(context, sizeof *m);
    if (!m)
        return NULL;
    *m = (hb_matched){d->op.kh, d->loss + damping,
                      .knots_per_kh =
                          HB_MATCHED_KNOTS / fmax(d->greatest_kh, LEAST_FITTED[dimensions])};
    // On many ranks, the whole table would take each as long as its part of the factorisation.
#pragma omp parallel for num_threads(context->team.threads)
    for (int knot = context->rank; knot <= HB_MATCHED_KNOTS; knot += context->ranks)
        m->table[knot] = knot_at(knot / m->knots_per_kh, d->halvings, dimensions);
    const int bytes = sizeof m->table;
    MPI_Allreduce(MPI_IN_PLACE, m->table, bytes / (int)sizeof(double), MPI_DOUBLE, MPI_SUM,
                  context->comm);
    return m;
}
