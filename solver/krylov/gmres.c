// GMRES: preconditioned on the left, on the right, or flexibly.
#include "solver/krylov/krylov.h"

#include <math.h>

// w = M A v or A M v. The flexible method keeps M v as the step's second field.
static hb_status extend_space(const hb_krylov *k, const hb_krylov_step *step, const hb_field *v) {
    const hb_field *const w = &step->fields[0];
    if (!k->m.apply)
        return hb_apply(k->a, v, w);
    const hb_field *const between = k->method->flexible ? &step->fields[1] : k->work;
    HB_TRY(hb_apply(k->method->left ? k->a : k->m, v, between));
    return hb_apply(k->method->left ? k->m : k->a, between, w);
}

// Makes column j triangular with Givens rotations. Returns false if it is singular.
static bool rotate(hb_krylov_step *steps, int j) {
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

static hb_status correct(hb_krylov *k, int n, const hb_field *r, const hb_field *x) {
    if (k->m.apply && k->method->flexible)
        for (int j = 0; j < n; j++)
            k->operands[1 + j] = &k->steps[j].fields[1];
    if (!k->m.apply || k->method->flexible || k->method->left) {
        hb_basis_expand(k, n, k->fresh, x);
        return HB_OK;
    }
    hb_basis_expand(k, n, true, k->work);
    HB_TRY(hb_apply(k->m, k->work, k->fresh ? x : r));
    if (!k->fresh)
        hb_add(x, 1, r);
    return HB_OK;
}

hb_status hb_gmres(hb_krylov *k, const hb_field *r, const hb_field *x) {
    const hb_field *first = r;
    if (k->method->left && k->m.apply) {
        HB_TRY(hb_apply(k->m, r, k->work));
        first = k->work;
    }
    const double norm = hb_norm(first);
    k->steps[0].rhs = norm;
    bool going = hb_krylov_begin(k, norm);
    if (going)
        hb_scale(r, 1 / norm, first);
    int n = 0;
    while (going) {
        hb_basis_look_ahead(k, n, r);
        hb_krylov_step *const step = &k->steps[n];
        k->operands[1 + n] = n == 0 ? r : step[-1].fields;
        HB_TRY(extend_space(k, step, k->operands[1 + n]));
        step->column[n + 1] = hb_basis_extend(k, n + 1, step->fields, step->column, true);
        if (!rotate(k->steps, n)) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        n++;
        going = hb_krylov_advance(k, n, cabs(k->steps[n].rhs));
    }
    return correct(k, n, r, x);
}
