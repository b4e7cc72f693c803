// What the twins share: access to a field's nodes, and whole fields of scratch memory.
#ifndef HB_KERNELS_PLAIN_NODES_H
#define HB_KERNELS_PLAIN_NODES_H

#include "kernels/kernels.h"
#include "kernels/precision.h"

#ifdef HB_IN_SINGLE
typedef float complex number;
#else
typedef double complex number;
#endif

static inline number make(real re, real im) {
    const union {
        real parts[2];
        number value;
    } both = {{re, im}};
    return both.value;
}

// These two take a node's hb_offset.
static inline number get_at(const hb_field *f, int64_t offset) {
    return make(((const real *)f->re)[offset], ((const real *)f->im)[offset]);
}

static inline void put_at(const hb_field *f, int64_t offset, number value) {
    ((real *)f->re)[offset] = (real)creal(value);
    ((real *)f->im)[offset] = (real)cimag(value);
}

static inline number get(const hb_field *f, hb_index node) {
    return get_at(f, hb_offset(f->layout, node));
}

static inline real get_real(const hb_field *f, hb_index node) {
    return ((const real *)f->re)[hb_offset(f->layout, node)];
}

// Stores an operator's result, which is zero at a fixed node.
static inline void put_result(const hb_field *f, hb_index node, number value) {
    put_at(f, hb_offset(f->layout, node), hb_is_fixed(f->layout, node) ? 0 : value);
}

// The offsets from a node to all within `radius` of it along each of the grid's axes.
static inline hb_box offsets_within(const hb_layout *g, int radius) {
    const hb_box cube = hb_box_widened(hb_box_of_node((hb_index){0}), radius);
    return hb_is_flat(g->global, HB_Y) ? hb_box_slice(cube, HB_Y, 0, 1) : cube;
}

enum { TEMPORARIES = 2 };

// One of the whole fields that the scratch memory holds.
static inline hb_field temporary(const hb_team *team, const hb_layout *grid, size_t index) {
    return hb_field_on(grid, PRECISION, 2,
                       (char *)team->scratch + index * 2 * hb_component_bytes(grid, PRECISION));
}

#endif
