// An absorbing layer, as profiles along the two axes of a block.
//
// At depth d in the layer, from 0 where it begins to 1 at the grid's side, the axis is stretched by
// 1 + i stretch d^2, and k^2 gains an imaginary part that is damping d^3 of it.
#ifndef HB_KERNELS_LAYER_H
#define HB_KERNELS_LAYER_H

#include "kernels/field.h"

typedef struct {
    double width; // in cells; 0 for none
    double stretch, damping;
} hb_layer_side;

typedef enum { HB_X, HB_Z } hb_direction;

typedef struct {
    hb_layer_side sides[2][2]; // by direction: at the start of the axis, and at its end
} hb_layer;

// The rows of a profile's field.
enum {
    HB_STRETCH, // at the node
    HB_FLUX,    // 1 / stretch on the edge that leads to the node; 0 if that is outside the grid
    HB_DAMPING,
    HB_PROFILE_ROWS
};

// Its field runs along the block and its halo. It points to its own layout, and must not be moved.
typedef struct {
    hb_layout layout;
    hb_field values;
    int64_t plain_begin, plain_end; // the local nodes whose rows see neither layer nor side
} hb_profile;

size_t hb_profile_bytes(const hb_layout *block, hb_direction along, hb_precision precision);

// `memory` is zeroed and aligned like a field's.
void hb_profile_init(hb_profile *profile, const hb_layer *layer, const hb_layout *block,
                     hb_direction along, hb_precision precision, void *memory);

#endif
