// Restriction and prolongation, across ranks.
#ifndef HB_GRID_TRANSFER_H
#define HB_GRID_TRANSFER_H

#include "solver/grid/grid.h"

void hb_restrict(hb_transfer z, const hb_field *fine, const hb_field *coarse);
void hb_prolong(hb_transfer z, const hb_field *coarse, const hb_field *fine);

#endif
