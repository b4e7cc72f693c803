// The coarse operator, of 9 or 27 points, on which waves travel as they do under the second-order
// scheme on the fine grid.
//
// Write S = 4 sin^2(X / 2) for a phase step X along each axis. Let e1 be the sum of those S, e2 the
// sum of their products in pairs, and e3 the product of all three, which is zero in 2D. The symbol
// is
//     scale (e1 - cross e2 + triple e3 - mass),
// and a Sommerfeld side adds -i (impedance + impedance_slope S), S being along the side. In 3D that
// slope is left out, so that the term is a loss at the side's own nodes.
#ifndef HB_SCHEME_MATCHED_H
#define HB_SCHEME_MATCHED_H

#include "solver/scheme/discretisation.h"

typedef struct {
    double root_scale, cross, triple, mass, impedance, impedance_slope;
} hb_matched_coefficients;

// For the grid that so many linear transfers lead to from a fine one with wavenumber kh.
hb_matched_coefficients hb_matched_fit(double kh, int halvings, int dimensions);

enum { HB_MATCHED_KNOTS = 256 };

// The coefficients for all of a coarse grid's medium.
typedef struct {
    const hb_field *kh; // with its halo
    double damping;     // imaginary part added to the mass, relative to it
    double knots_per_kh;
    hb_matched_coefficients table[HB_MATCHED_KNOTS + 1]; // against kH, with the mass over (kH)^2
} hb_matched;

// The medium's loss is added to the damping. NULL on every rank if any lacks the memory.
const hb_matched *hb_matched_create(const hb_discretisation *d, double damping);

static inline hb_matched_coefficients hb_matched_at(const hb_matched *m, double kh) {
    const double at = kh * m->knots_per_kh;
    const int knot = at < HB_MATCHED_KNOTS - 1 ? (int)at : HB_MATCHED_KNOTS - 1;
    const hb_matched_coefficients *const a = &m->table[knot];
    const hb_matched_coefficients *const b = a + 1;
    const double t = at - knot;
    return (hb_matched_coefficients){a->root_scale + t * (b->root_scale - a->root_scale),
                                     a->cross + t * (b->cross - a->cross),
                                     a->triple + t * (b->triple - a->triple),
                                     (a->mass + t * (b->mass - a->mass)) * kh * kh,
                                     a->impedance + t * (b->impedance - a->impedance),
                                     a->impedance_slope +
                                         t * (b->impedance_slope - a->impedance_slope)};
}

#endif
