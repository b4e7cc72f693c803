// The 9-point coarse operator on which waves travel at the speed that they have on the fine grid,
// after Stolk, Ahmed and Bhowmik (arXiv:1304.4103).
//
// With S = 4 sin^2(X / 2) for a phase step X along each axis, its symbol is
//     scale (Sx + Sz - cross Sx Sz - mass),
// and a Sommerfeld side adds -i (impedance + impedance_slope S), S being along the side.
#ifndef HB_PRECOND_MATCHED_H
#define HB_PRECOND_MATCHED_H

#include "solver/direct/matrix.h"

typedef struct {
    double root_scale, cross, mass, impedance, impedance_slope;
} hb_matched_coefficients;

enum { HB_MATCHED_KNOTS = 256 };

typedef struct {
    const hb_field *kh; // of the coarse grid, with its halo
    double damping;     // imaginary part added to the mass, relative to it
    double knots_per_kh;
    hb_matched_coefficients table[HB_MATCHED_KNOTS + 1]; // against kH, with the mass over (kH)^2
} hb_matched;

// For the grid that so many bilinear transfers lead to from a fine one with wavenumber kh.
hb_matched_coefficients hb_matched_fit(double kh, int halvings);

// Tabulates the fit up to the coarse grid's greatest kH. `m` must outlive the matrix.
hb_matrix hb_matched_matrix(hb_matched *m, double greatest, int halvings);

#endif
