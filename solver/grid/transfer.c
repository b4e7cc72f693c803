// Restriction and prolongation, across ranks.
#include "solver/grid/transfer.h"

void hb_restrict(hb_transfer z, const hb_field *fine, const hb_field *coarse) {
    for (hb_overlap o = hb_overlap_begin(fine, z.order); hb_overlap_next(&o);)
        hb_kernels_for(fine, HB_PHASE_TRANSFER)->restriction(&o.team, z, fine, coarse);
    hb_count_call(fine, hb_restriction_cost(z, hb_dimensions(fine->layout->global)));
}

void hb_prolong(hb_transfer z, const hb_field *coarse, const hb_field *fine) {
    for (hb_overlap o = hb_overlap_begin(coarse, 1); hb_overlap_next(&o);)
        hb_kernels_for(fine, HB_PHASE_TRANSFER)->prolongation(&o.team, z, coarse, fine);
    hb_count_call(fine, hb_prolongation_cost(z, hb_dimensions(fine->layout->global)));
}
