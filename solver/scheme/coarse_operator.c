// Deflation's coarse operator E, as a map across ranks.
#include "solver/scheme/coarse_operator.h"

const hb_coarse_operator *hb_coarse_operator_create(hb_coarse_operator e,
                                                    const hb_discretisation *d) {
    struct {
        hb_coarse_operator e;
        hb_separable matrices;
    } *const both = hb_allocate(d->grid->context, sizeof *both);
    if (!both)
        return NULL;
    both->e = e;
    if (e.stencil->form == HB_SEPARABLE) {
        both->matrices = hb_galerkin_matrices(&d->grid->layout, d->halvings, e.transfer.order);
        both->e.separable = &both->matrices;
    }
    return &both->e;
}

static hb_status apply(void *self, const hb_field *x, const hb_field *y) {
    const hb_coarse_operator *const e = self;
    for (hb_overlap o = hb_overlap_begin(x, e->stencil->radius); hb_overlap_next(&o);)
        hb_kernels_for(y, HB_PHASE_COARSE)->coarse(&o.team, e, x, y);
    hb_count_call(y, hb_coarse_cost(e, hb_dimensions(y->layout->global)));
    return HB_OK;
}

static hb_status apply_with_halo(void *self, const hb_field *x, const hb_field *y) {
    hb_kernels_for(y, HB_PHASE_COARSE)->coarse(hb_team_of(y), self, x, y);
    hb_count_call(y, hb_coarse_cost(self, hb_dimensions(y->layout->global)));
    return HB_OK;
}

hb_map hb_coarse_operator_map(const hb_coarse_operator *e, bool x_has_halo) {
    return (hb_map){x_has_halo ? apply_with_halo : apply, (void *)e};
}
