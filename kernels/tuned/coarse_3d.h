// Deflation's coarse operators in 3D.
#ifndef HB_KERNELS_TUNED_COARSE_3D_H
#define HB_KERNELS_TUNED_COARSE_3D_H

#include "kernels/tuned/separable_3d.h"
#include "kernels/tuned/seven_point_rows.h"
#include "kernels/tuned/transfer_3d.h"

// y = Z' A Z x on a tile of the fine grid, whose planes never leave the cache.
static void galerkin_tile(const void *data, hb_box tile, real *scratch) {
    const coarse_job *const job = data;
    const hb_coarse_operator *const e = job->e;
    const hb_layout *const g = e->fine.kh->layout;
    const int order = e->transfer.order;
    const hb_box prolonged_rows = hb_widened_in(g, tile, order + 1);
    const hb_box product_rows = hb_widened_in(g, tile, order);
    const planes prolonged = take_ring(&scratch, tile, 3);
    const planes product = take_ring(&scratch, tile, 2 * order + 1);
    prolongator p = prolongator_for(g, tile, order + 1, e->transfer, job->x, &scratch);
    const restrictor r = restrictor_for(g, tile, e->transfer, job->y, &scratch);
    for (int64_t z = prolonged_rows.begin.z; z < tile.end.z + order + 1; z++) {
        if (z < prolonged_rows.end.z)
            prolong_plane(&p, prolonged_rows, z, plane_at(&prolonged, z));
        if (z - 1 >= product_rows.begin.z && z - 1 < product_rows.end.z)
            seven_point_on_plane(&e->fine, &prolonged, product_rows, z - 1,
                                 columns_with_margin(g, order), plane_at(&product, z - 1));
        restrict_plane(&r, &product, z - 1 - order);
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): a tile_task may write to its scratch memory
DEFINE_TILE_TASK(second_order_tile, SCALED_PRODUCT)

static void coarse_3d(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                      const hb_field *y) {
    assert(hb_is_in_3d(e->stencil));
    if (e->stencil->form == HB_GALERKIN)
        run_by_tiles(team, e->fine.kh->layout, galerkin_tile, &(coarse_job){e, x, y});
    else if (e->stencil->form == HB_SEPARABLE)
        run_by_tiles(team, y->layout, separable_tile, &(coarse_job){e, x, y});
    else
        run_by_tiles(team, y->layout, second_order_tile,
                     &(field_job){hb_second_order_rows(e), e->scale, .u = x, .out = y});
}

#endif
