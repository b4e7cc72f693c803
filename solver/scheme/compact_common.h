// What the compact schemes of both dimensions share.
#ifndef HB_SCHEME_COMPACT_COMMON_H
#define HB_SCHEME_COMPACT_COMMON_H

#include "solver/scheme/discretisation.h"
#include "solver/scheme/dispersion.h"

// Refuses a grid that is too coarse for the fit, and makes the field `node_scale` where there is to
// be one. The scheme fills that.
hb_status hb_prepare_compact(hb_discretisation *d);

// Gives the operator the layer's profile along each axis.
hb_status hb_create_profiles(hb_discretisation *d);

typedef double hb_node_scale_for(const hb_dispersion *fit, double kh);

// The factor on both sides of a coarse grid's operator with which it carries waves as the finest
// grid does, on the block and `margin` nodes around it. NULL on every rank if any lacks the memory.
const hb_field *hb_create_matching_scale(const hb_discretisation *d, hb_node_scale_for *node_scale,
                                         int margin);

#endif
