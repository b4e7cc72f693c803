// The terms in which a 3D scheme gives its stencil to the tuned kernels.
//
// Write the operator as A = D - N, with the diagonal D. A scheme's file defines the following. It
// then includes stencil_kernels_3d.h, which needs only the first, and fused_cycle_3d.h.
//
//     stencil_on_row(job, start, form, out)   one row's product or residual, from fields
//     ROW_LAG                        1 if N reads rows that lie apart along both y and z; else 0
//     diagonal_row                   a type for what D needs on one row. Its members inner_begin
//                                    and inner_end enclose the vectors outside the region BOUNDARY.
//     diagonal_row_of(a, start, c)   that for the columns c of the row that begins at a node
//     diagonal_at(row, i, in)        D for the vector at column i, which lies `in` a region
//     interior_region(a)             the region of the vectors that are not in BOUNDARY
//     diagonal_values(a)             the real field that D reads there, to be prefetched
//     row_walk                       a type for what N keeps from one vector of a row to the next
//     begin_walk(near, i)            that before the vector at column i
//     walk_on(walk, near, i)         N u for that vector, and then for each that follows
#ifndef HB_KERNELS_TUNED_STENCIL_3D_H
#define HB_KERNELS_TUNED_STENCIL_3D_H

#include "kernels/tuned/forms.h"
#include "kernels/tuned/planes.h"

// A pass of one stage, from fields to a field. Those that a form lacks are NULL.
typedef struct {
    hb_operator op;
    double weight;
    const hb_field *b, *u, *out;
} field_job;

// Defines the tile_task for a field_job of one form.
#define DEFINE_TILE_TASK(name, form)                                                               \
    static void name(const void *data, hb_box tile, real *scratch) {                               \
        const field_job job = *(const field_job *)data;                                            \
        (void)scratch;                                                                             \
        for (hb_index start = tile.begin; start.z < tile.end.z; start.z++)                         \
            for (start.y = tile.begin.y; start.y < tile.end.y; start.y++)                          \
                stencil_on_row(&job, start, form,                                                  \
                               row_at_offset(job.out, hb_offset(job.out->layout, start)));         \
    }

// A row of u and the eight around it: at[1 + dz][1 + dy] has the real parts of the one at (dy, dz).
// A row outside the grid is replaced by its mirror image.
typedef struct {
    const real *at[3][3];
    int64_t to_imaginary; // the offset of the imaginary parts
} near_rows;

// A vector's column in a row's real parts, and in its imaginary ones.
typedef struct {
    int64_t re, im;
} column_pair;

// The compiler is kept from knowing how the two are related. It would otherwise give each component
// of each row a pointer of its own, and have too few registers for them.
INLINE column_pair columns_at(const near_rows *near, int64_t i) {
    int64_t im = i + near->to_imaginary;
    __asm__("" : "+r"(im));
    return (column_pair){i, im};
}

INLINE cvec near_vector(const near_rows *near, column_pair at, int dx, int dy, int dz) {
    const real *const values = near->at[1 + dz][1 + dy] + dx;
    return (cvec){load(values + at.re), load(values + at.im)};
}

// The sum over the four rows that lie apart from the middle one along y or along z.
INLINE cvec sum_of_nearest_rows(const near_rows *near, column_pair at) {
    return cadd(cadd(near_vector(near, at, 0, -1, 0), near_vector(near, at, 0, 1, 0)),
                cadd(near_vector(near, at, 0, 0, -1), near_vector(near, at, 0, 0, 1)));
}

#endif
