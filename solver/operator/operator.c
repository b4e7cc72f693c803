// The Helmholtz operator, the coarse operators and the transfers, across ranks.
#include "solver/operator/operator.h"

static hb_status apply_helmholtz(void *kh, const hb_field *x, const hb_field *y) {
    hb_fill_halo(x, HB_STAR);
    hb_kernels_for(y, HB_PHASE_OPERATOR)->apply(hb_team_of(y), &(hb_operator){kh, 1}, x, y);
    return HB_OK;
}

hb_map hb_helmholtz(const hb_field *kh) {
    return (hb_map){apply_helmholtz, (void *)kh};
}

void hb_residual(const hb_operator *a, const hb_field *b, const hb_field *x, const hb_field *r) {
    hb_fill_halo(x, HB_STAR);
    hb_kernels_for(r, HB_PHASE_OPERATOR)->residual(hb_team_of(r), a, b, x, r);
}

static hb_status apply_coarse(void *self, const hb_field *x, const hb_field *y) {
    const hb_coarse_operator *const e = self;
    hb_fill_halo(x, e->scheme->radius);
    hb_kernels_for(y, HB_PHASE_COARSE)->coarse(hb_team_of(y), e, x, y);
    return HB_OK;
}

hb_map hb_coarse_map(hb_coarse_operator *e) {
    return (hb_map){apply_coarse, e};
}

void hb_restrict(hb_transfer z, const hb_field *fine, const hb_field *coarse) {
    hb_fill_halo(fine, z.order);
    hb_kernels_for(fine, HB_PHASE_TRANSFER)->restriction(hb_team_of(fine), z, fine, coarse);
}

void hb_prolong(hb_transfer z, const hb_field *coarse, const hb_field *fine) {
    hb_fill_halo(coarse, 1);
    hb_kernels_for(fine, HB_PHASE_TRANSFER)->prolongation(hb_team_of(fine), z, coarse, fine);
}
