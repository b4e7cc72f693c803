// A 3D scheme's product and residuals. The including file has defined what stencil_3d.h lists.
#ifndef HB_KERNELS_TUNED_STENCIL_KERNELS_3D_H
#define HB_KERNELS_TUNED_STENCIL_KERNELS_3D_H

#include "kernels/tuned/stencil_3d.h"

// NOLINTBEGIN(readability-non-const-parameter): a tile_task may write to its scratch memory
DEFINE_TILE_TASK(product_tile, PRODUCT)
DEFINE_TILE_TASK(residual_tile, RESIDUAL)
// NOLINTEND(readability-non-const-parameter)

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    run_by_tiles(team, y->layout, product_tile, &(field_job){*a, .u = x, .out = y});
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    run_by_tiles(team, r->layout, residual_tile, &(field_job){*a, .b = b, .u = x, .out = r});
}

// The job's weight is the scale. In a row where b is zero, this takes A x, and changes its sign.
static void converted_tile(const void *data, hb_box tile, real *scratch) {
    const field_job *const job = data;
    const hb_box support = hb_support(job->b);
    const row spare = take_row(&scratch, tile.end.x);
    for (hb_index start = tile.begin; start.z < tile.end.z; start.z++)
        for (start.y = tile.begin.y; start.y < tile.end.y; start.y++) {
            const bool reads_b = holds_row(support, start);
            if (reads_b)
                stencil_on_row(job, start, RESIDUAL, spare);
            else
                stencil_on_row(job, start, PRODUCT, spare);
            convert_row(spare, tile.end.x, reads_b ? job->weight : -job->weight, job->out, start);
        }
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, const hb_field *x, const hb_field *r) {
    run_by_tiles(team, r->layout, converted_tile, &(field_job){*a, scale, b, x, r});
}

#endif
