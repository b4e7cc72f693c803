// The compact stencil's coefficients, fitted to the true dispersion after Stolk (arXiv:1504.01609).
//
// Write S = 4 sin^2(X / 2) for a phase step X along each axis. Let e1 be the sum of those S, e2 the
// sum of their products in pairs, and e3 the product of all three, which is zero in 2D. The symbol
// is
//     scale (e1 - cross (e2 - ratio e3) - mass (kh)^2).
// It vanishes on the circle or the sphere of radius kh, and crosses it with the true slope, 2 kh.
// The ratio is that of the 3D stencil's constants. Fitting it too would gain nothing at 6 points
// per wavelength.
#ifndef HB_SCHEME_DISPERSION_H
#define HB_SCHEME_DISPERSION_H

enum { HB_CURVE_TERMS = 10 };

// The fit holds down to 2.4 points per wavelength.
#define HB_GREATEST_FITTED_KH 2.62

// A polynomial in (kh)^2, by rising powers.
typedef struct {
    double terms[HB_CURVE_TERMS];
} hb_curve;

typedef struct {
    hb_curve cross, mass, node_scale; // the last is 1 / sqrt(scale)
} hb_dispersion;

hb_dispersion hb_fit_dispersion(int dimensions);

static inline double hb_curve_at(const hb_curve *curve, double kh) {
    double sum = curve->terms[HB_CURVE_TERMS - 1];
    for (int i = HB_CURVE_TERMS - 2; i >= 0; i--)
        sum = sum * (kh * kh) + curve->terms[i];
    return sum;
}

#endif
