// The Helmholtz operator on one block, scaled by h^2, as the kernels take it.
#ifndef HB_KERNELS_OPERATOR_H
#define HB_KERNELS_OPERATOR_H

#include "kernels/layer.h"

typedef enum {
    // The diagonal below, and -1 for each of the four neighbours. One that lies outside the grid
    // is replaced by its mirror image.
    HB_FIVE_POINT,
    // Dx' Dx + Dz' Dz - Dxz' cross Dxz - mass, where D takes differences along edges and across
    // cells. The layer stretches each of them. Edges and cells outside the grid are left out.
    HB_COMPACT
} hb_stencil;

// -Laplacian - shift k^2. With shift 1 this is Helmholtz.
typedef struct {
    hb_stencil stencil;
    const hb_field *kh;   // real, with a full halo
    double complex shift; // 1 for HB_COMPACT, whose mass holds any other

    // Of HB_COMPACT, with full halos. Cell (x, z) lies north-west of node (x, z).
    const hb_field *mass;          // at the nodes; without loss it has no imaginary plane
    const hb_field *cross;         // of the cells; real
    const hb_profile *profiles[2]; // by hb_direction
} hb_operator;

// Each side that a node lies on adds -2i kh, which with the mirroring is Sommerfeld's condition.
static inline double complex hb_five_point_diagonal(const hb_operator *a, int64_t x, int64_t z) {
    const double kh = creal(hb_get(a->kh, x, z));
    return 4 - a->shift * kh * kh - hb_complex(0, 2 * kh * hb_side_count(a->kh->layout, x, z));
}

// The entries of a local node's row: at[1 + dz][1 + dx] is that of its neighbour at (dx, dz).
typedef struct {
    double complex at[3][3];
} hb_row_entries;

hb_row_entries hb_compact_row(const hb_operator *a, int64_t x, int64_t z);

#endif
