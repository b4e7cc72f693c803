// GMRES: preconditioned on the left, on the right, or flexibly.
#include "solver/krylov/krylov.h"

#include <math.h>

// Makes column j triangular with Givens rotations. Returns false if it is singular.
static bool rotate(hb_basis_step *steps, int j) {
    double complex *const h = steps[j].column;
    for (int i = 0; i < j; i++) {
        const double complex upper = h[i];
        h[i] = conj(steps[i].cosine) * upper + conj(steps[i].sine) * h[i + 1];
        h[i + 1] = steps[i].cosine * h[i + 1] - steps[i].sine * upper;
    }
    const double length = hypot(cabs(h[j]), cabs(h[j + 1]));
    if (length == 0)
        return false;
    steps[j].cosine = h[j] / length;
    steps[j].sine = h[j + 1] / length;
    h[j] = length;
    steps[j + 1].rhs = -steps[j].sine * steps[j].rhs;
    steps[j].rhs *= conj(steps[j].cosine);
    return true;
}

// With a fixed preconditioner on the right, the directions M v_j are not kept: M is applied once
// more, to the sum of the v_j. `spare` is a field that is no longer needed after that sum.
static hb_status correct(hb_krylov *k, int n, const hb_field *spare, const hb_field *x) {
    if (!k->m.apply || k->method->flexible || k->method->left) {
        hb_basis_correct(&k->basis, n, k->fresh, x);
        return HB_OK;
    }
    for (int j = 0; j < n; j++)
        k->basis.z[j] = k->basis.v[j];
    hb_basis_correct(&k->basis, n, true, k->work);
    HB_TRY(hb_apply(k->m, k->work, k->fresh ? x : spare));
    if (!k->fresh)
        hb_add(x, 1, spare);
    return HB_OK;
}

hb_status hb_gmres(hb_krylov *k, const hb_field *r, const hb_field *x) {
    hb_basis *const basis = &k->basis;
    const hb_field *first = r;
    if (k->method->left && k->m.apply) {
        HB_TRY(hb_apply(k->m, r, k->work));
        first = k->work;
    }
    const double norm = hb_norm(first);
    basis->steps[0].rhs = norm;
    basis->v[0] = r;
    bool going = hb_krylov_begin(k, norm);
    if (going)
        hb_scale(r, 1 / norm, first);
    int n = 0;
    while (going) {
        hb_basis_step *const step = hb_basis_begin_step(basis, n);
        const hb_field *const between = k->method->flexible ? step->storage : k->work;
        const hb_field *const w = basis->v[n + 1] = step->image;
        HB_TRY(hb_apply_preconditioned(k, basis->v[n], between, w, &basis->z[n]));
        step->column[n + 1] = hb_basis_orthogonalise(basis, n + 1, w, step->column, true);
        if (!rotate(basis->steps, n)) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        n++;
        going = hb_krylov_advance(k, n, cabs(basis->steps[n].rhs));
    }
    return correct(k, n, r, x);
}
