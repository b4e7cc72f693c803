// The schemes by name.
#ifndef HB_SCHEME_TABLE_H
#define HB_SCHEME_TABLE_H

#include "solver/scheme/discretisation.h"

#define HB_DECLARE_SCHEME(constant, name) extern const hb_scheme hb_##name;
HB_SCHEMES(HB_DECLARE_SCHEME)

typedef struct {
    const char *name;
    const hb_scheme *in_2d, *in_3d; // NULL where it has none
} hb_named_scheme;

// Ends with a NULL name.
extern const hb_named_scheme hb_schemes[];

// The one that the options name for a grid. Unless they are settled, that may be NULL.
const hb_scheme *hb_scheme_of(const hb_options *options, hb_index grid);

#endif
