// The Helmholtz operator, the coarse operators and the transfers, across ranks.
#include "solver/operator/operator.h"

static hb_status apply_helmholtz(void *kh, const hb_field *x, const hb_field *y) {
    for (hb_overlap o = hb_overlap_begin(x, HB_STAR); hb_overlap_next(&o);)
        hb_kernels_for(y, HB_PHASE_OPERATOR)->apply(&o.team, &(hb_operator){kh, 1}, x, y);
    return HB_OK;
}

hb_map hb_helmholtz(const hb_field *kh) {
    return (hb_map){apply_helmholtz, (void *)kh};
}

void hb_residual(const hb_operator *a, const hb_field *b, const hb_field *x, const hb_field *r) {
    for (hb_overlap o = hb_overlap_begin(x, HB_STAR); hb_overlap_next(&o);)
        hb_kernels_for(r, HB_PHASE_OPERATOR)->residual(&o.team, a, b, x, r);
}

static hb_status apply_coarse(void *self, const hb_field *x, const hb_field *y) {
    const hb_coarse_operator *const e = self;
    for (hb_overlap o = hb_overlap_begin(x, e->scheme->radius); hb_overlap_next(&o);)
        hb_kernels_for(y, HB_PHASE_COARSE)->coarse(&o.team, e, x, y);
    return HB_OK;
}

static hb_status apply_coarse_with_halo(void *self, const hb_field *x, const hb_field *y) {
    hb_kernels_for(y, HB_PHASE_COARSE)->coarse(hb_team_of(y), self, x, y);
    return HB_OK;
}

hb_map hb_coarse_map(hb_coarse_operator *e, bool halo_given) {
    return (hb_map){halo_given ? apply_coarse_with_halo : apply_coarse, e};
}

void hb_restrict(hb_transfer z, const hb_field *fine, const hb_field *coarse) {
    for (hb_overlap o = hb_overlap_begin(fine, z.order); hb_overlap_next(&o);)
        hb_kernels_for(fine, HB_PHASE_TRANSFER)->restriction(&o.team, z, fine, coarse);
}

void hb_prolong(hb_transfer z, const hb_field *coarse, const hb_field *fine) {
    for (hb_overlap o = hb_overlap_begin(coarse, 1); hb_overlap_next(&o);)
        hb_kernels_for(fine, HB_PHASE_TRANSFER)->prolongation(&o.team, z, coarse, fine);
}
