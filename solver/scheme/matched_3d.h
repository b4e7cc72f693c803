// The dispersion-matched operator of matched.h in 3D.
#ifndef HB_SCHEME_MATCHED_3D_H
#define HB_SCHEME_MATCHED_3D_H

#include "solver/scheme/discretisation.h"

hb_status hb_matched_rows(const hb_discretisation *d, double damping, hb_wave_rows *rows);
hb_status hb_matched_matrix_3d(const hb_discretisation *d, double damping, hb_matrix *matrix);

#endif
