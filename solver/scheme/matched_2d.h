// The dispersion-matched operator of matched.h in 2D.
#ifndef HB_SCHEME_MATCHED_2D_H
#define HB_SCHEME_MATCHED_2D_H

#include "solver/scheme/discretisation.h"

hb_status hb_matched_matrix_2d(const hb_discretisation *d, double damping, hb_matrix *matrix);

#endif
