// Iterative refinement, for a preconditioner that is all but exact. A cycle is one correction, and
// the caller's true residual decides whether another follows.
#include "solver/krylov/krylov.h"

hb_status hb_refinement(hb_krylov *k, const hb_field *r, const hb_field *x) {
    HB_TRY(hb_precondition(k, r, k->fresh ? x : k->work));
    if (!k->fresh)
        hb_add(x, 1, k->work);
    k->iterations++;
    k->stop = HB_CONVERGED;
    return HB_OK;
}
