// The table of preconditioners.
#ifndef HB_PRECOND_TABLE_H
#define HB_PRECOND_TABLE_H

#include "solver/precond/preconditioner.h"

// Ends with a NULL name.
extern const hb_preconditioner hb_preconditioners[];

// The row that settled options name.
const hb_preconditioner *hb_preconditioner_of(const hb_options *options);

// Whether the Krylov cycles run in single precision too, each correcting a residual in double.
bool hb_cycles_in_single(const hb_options *options);

// The kind that the options call for, on an open domain.
hb_layer_kind hb_layer_for(const hb_options *options, hb_index grid);

#endif
