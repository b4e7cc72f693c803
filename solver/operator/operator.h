// The Helmholtz operator, the coarse operators and the transfers, across ranks.
#ifndef HB_OPERATOR_OPERATOR_H
#define HB_OPERATOR_OPERATOR_H

#include "solver/grid/grid.h"

// The Helmholtz operator for a field of kh, in that field's precision.
hb_map hb_helmholtz(const hb_field *kh);

// r = b - A x
void hb_residual(const hb_operator *a, const hb_field *b, const hb_field *x, const hb_field *r);

// `e` must outlive the map, which fills its input's halo unless that is given.
hb_map hb_coarse_map(hb_coarse_operator *e, bool halo_given);

void hb_restrict(hb_transfer z, const hb_field *fine, const hb_field *coarse);
void hb_prolong(hb_transfer z, const hb_field *coarse, const hb_field *fine);

#endif
