// The orthogonal basis of GMRES and GCR, grown on demand.
//
// Step j takes a direction z_j, and makes its image under the operator orthogonal to the fields
// v_0, v_1, ... so far. The coefficients form a triangular system, whose solution y gives the
// correction as the sum of y_j z_j.
#ifndef HB_KRYLOV_BASIS_H
#define HB_KRYLOV_BASIS_H

#include "solver/grid/vector.h"

enum { HB_LONGEST_BASIS = 20000 };

typedef struct {
    const hb_field *image;
    const hb_field *storage;  // for the direction, in a flexible method
    double complex *column;   // j + 2 values of the Hessenberg or triangular matrix
    double complex *overlaps; // <v_j, v_i> for i <= j
    double complex cosine, sine, rhs;
} hb_basis_step;

typedef struct {
    const hb_grid *grid;
    hb_precision precision;
    bool flexible;
    int longest, capacity; // steps that it may take now, and that `longest` may be raised to
    int allocated;
    hb_basis_step *steps;
    const hb_field **v, **z; // which the method lists as it goes

    // Room for the terms of one vector operation.
    const hb_field **terms;
    double complex *coefficients;
} hb_basis;

hb_status hb_basis_create(hb_basis *basis, const hb_grid *grid, hb_precision precision, int longest,
                          int capacity, bool flexible);

// Gives step j, and makes room for the next. If memory runs out on any rank, this step ends in
// HB_NOT_FINITE on all.
hb_basis_step *hb_basis_begin_step(hb_basis *basis, int j);

// Makes w orthogonal to v_0 ... v_n-1 in one reduction, puts the coefficients into h, divides w by
// its norm, and returns that. If little of w is left, the norm takes a second reduction; unless
// `unit` asks for it, w is then divided by 1.
double hb_basis_orthogonalise(hb_basis *basis, int n, const hb_field *w, double complex *h,
                              bool unit);

// Adds the correction of the first n steps to x, or sets x to it if `fresh`.
void hb_basis_correct(hb_basis *basis, int n, bool fresh, const hb_field *x);

#endif
