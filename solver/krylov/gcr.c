// GCR, preconditioned on the right. It keeps z_j = M r_j, and the images A z_j made orthogonal:
// A Z = C R. The solution is formed once, as Z R^-1 C^+ r, so the z_j are never updated.
#include "solver/krylov/krylov.h"

hb_status hb_gcr(hb_krylov *k, const hb_field *r, const hb_field *x) {
    int n = 0;
    for (bool going = hb_krylov_begin(k, hb_norm(r)); going;) {
        hb_basis_look_ahead(k, n, r);
        hb_krylov_step *const step = &k->steps[n];
        const hb_field *const c = &step->fields[0];
        const hb_field *const z = &step->fields[1];
        HB_TRY(hb_precondition(k, r, z));
        HB_TRY(hb_apply(k->a, z, c));
        step->column[n] = n > 0 ? hb_basis_extend(k, n, c, step->column, false) : 1;

        enum { CC, RC, CR, RR };
        double complex dots[4];
        hb_dots(2, (const hb_field *[]){c, r}, 2, (const hb_field *[]){c, r}, dots);
        if (dots[CC] == 0) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        step->rhs = dots[CR] / creal(dots[CC]);
        hb_add(r, -step->rhs, c);
        k->operands[++n] = c;
        going = hb_krylov_advance(k, n, hb_norm_left(dots[RR], step->rhs * dots[RC]));
    }
    for (int j = 0; j < n; j++)
        k->operands[1 + j] = &k->steps[j].fields[1];
    hb_basis_expand(k, n, k->fresh, x);
    return HB_OK;
}
