// Restriction and prolongation in 3D, one plane at a time. Each works along z, y and x in turn,
// restriction in that order from the fine grid, and prolongation in the same from the coarse one.
#ifndef HB_KERNELS_TUNED_TRANSFER_3D_H
#define HB_KERNELS_TUNED_TRANSFER_3D_H

#include "kernels/tuned/planes.h"
#include "kernels/tuned/row_transfer.h"

enum { MOST_TAPS = 5 };

// The restriction to the coarse nodes of a fine tile.
typedef struct {
    const hb_layout *grid; // the fine one
    const hb_field *coarse;
    hb_transfer z;
    hb_box tile;
    row across_z[MOST_TAPS], across_y; // the latest rows after each of those axes
} restrictor;

static inline restrictor restrictor_for(const hb_layout *grid, hb_box tile, hb_transfer z,
                                        const hb_field *coarse, real **scratch) {
    restrictor r = {grid, coarse, z, tile};
    for (int j = 0; j < MOST_TAPS; j++)
        r.across_z[j] = take_row(scratch, grid->size.x);
    r.across_y = take_row(scratch, grid->size.x);
    return r;
}

// `ring` has the rows around the fine row `start`, which are restricted along z already.
INLINE void restrict_row(const restrictor *r, hb_transfer z, const row *ring, hb_index start) {
    const hb_layout *const coarse = r->coarse->layout;
    const column_span c = columns_with_margin(r->grid, 0);
    const hb_index global = hb_plus(r->grid->origin, start);
    const hb_index first = {.y = global.y / 2 - coarse->origin.y,
                            .z = global.z / 2 - coarse->origin.z};
    const row out = row_at_offset(r->coarse, hb_offset(coarse, first));
    restrict_across(ring, place_along(r->grid, HB_Y, start.y), z, 1, c, r->across_y);
    const int64_t count = restrict_along(r->across_y, z, c, (row){NULL, NULL}, out);
    if (coarse->fixed)
        clear_fixed(out, coarse, first, 0, count);
}

INLINE void restrict_plane_of_order(const restrictor *r, const planes *fine, int64_t depth,
                                    int order) {
    const hb_layout *const g = r->grid;
    const hb_transfer z = of_order(r->z, order);
    const real scale = (real)hb_restriction_scale(g->global);
    plane from[MOST_TAPS];
    row ring[MOST_TAPS];
    for (int j = 0; j <= 2 * order; j++) {
        from[j] = plane_at(fine, hb_mirrored(g, HB_Z, depth + j - order));
        ring[j] = r->across_z[j];
    }
    for (int64_t y = r->tile.begin.y - order; y < r->tile.end.y + order; y++) {
        const row oldest = ring[0];
        for (int j = 0; j < 2 * order; j++)
            ring[j] = ring[j + 1];
        ring[INT64_C(2) * order] = oldest;
        if (hb_inset_along(g, HB_Y, y) >= 0) {
            row rows[MOST_TAPS];
            for (int j = 0; j <= 2 * order; j++)
                rows[j] = row_in(from[j], y);
            restrict_across(rows + order, place_along(g, HB_Z, depth), z, scale,
                            columns_with_margin(g, 0), oldest);
        }
        const hb_index start = {.y = y - order, .z = depth};
        if (start.y >= r->tile.begin.y && (g->origin.y + start.y) % 2 == 0)
            restrict_row(r, z, ring + order, start);
    }
}

// Gives the coarse nodes at a fine depth, if the tile has any there.
static inline void restrict_plane(const restrictor *r, const planes *fine, int64_t depth) {
    if (depth < r->tile.begin.z || (r->grid->origin.z + depth) % 2)
        return;
    if (r->z.order == 1)
        restrict_plane_of_order(r, fine, depth, 1);
    else
        restrict_plane_of_order(r, fine, depth, 2);
}

// The prolongation to some columns of some fine rows.
typedef struct {
    const hb_layout *grid; // the fine one
    const hb_field *coarse;
    hb_transfer z;
    column_span columns;
    int64_t coarse_begin, coarse_end; // the coarse rows that those read
    plane spare, at_depth;            // the second has them at the depth that was given last
    row across_y;
} prolongator;

// The rows are those of the tile and of a margin around it.
static inline prolongator prolongator_for(const hb_layout *grid, hb_box tile, int margin,
                                          hb_transfer z, const hb_field *coarse, real **scratch) {
    const hb_box rows = hb_widened_in(grid, tile, margin);
    const int64_t begin = hb_max(grid->origin.y + rows.begin.y - z.order + 1, 0) / 2;
    const int64_t end = hb_min(grid->origin.y + rows.end.y - 1 + z.order, grid->global.y) / 2 + 1;
    const int64_t origin = coarse->layout->origin.y;
    prolongator p = {grid,           coarse,      z, columns_with_margin(grid, margin),
                     begin - origin, end - origin};
    p.spare = take_ring(scratch, tile, 1).first;
    p.spare.top_y = p.coarse_begin;
    p.across_y = take_row(scratch, grid->size.x);
    return p;
}

INLINE void interpolate_to_depth(prolongator *p, int64_t depth, int order) {
    const planes all = planes_of(p->coarse);
    const row_place at = place_along(p->grid, HB_Z, depth);
    p->at_depth = plane_at(&all, at.global / 2 - p->coarse->layout->origin.z);
    if (at.global % 2 == 0 && order == 1)
        return;
    for (int64_t y = p->coarse_begin; y < p->coarse_end; y++)
        interpolate_across(row_in(p->at_depth, y), all.pitch, at, of_order(p->z, order), p->columns,
                           row_in(p->spare, y));
    p->at_depth = p->spare;
}

// Gives fine row y at that depth. Its fixed nodes are left to the caller.
INLINE void prolong_row(const prolongator *p, int64_t y, int order, row out) {
    const hb_transfer z = of_order(p->z, order);
    const row_place at = place_along(p->grid, HB_Y, y);
    const row centre = row_in(p->at_depth, at.global / 2 - p->coarse->layout->origin.y);
    prolong_along(interpolate_across(centre, p->at_depth.pitch, at, z, p->columns, p->across_y), z,
                  p->columns, NULL, out);
}

INLINE void prolong_plane_of_order(prolongator *p, hb_box rows, int64_t depth, plane out,
                                   int order) {
    interpolate_to_depth(p, depth, order);
    for (int64_t y = rows.begin.y; y < rows.end.y; y++) {
        prolong_row(p, y, order, row_in(out, y));
        if (p->grid->fixed)
            clear_fixed(row_in(out, y), p->grid, (hb_index){.y = y, .z = depth}, p->columns.begin,
                        p->columns.end);
    }
}

static inline void prolong_plane(prolongator *p, hb_box rows, int64_t depth, plane out) {
    if (p->z.order == 1)
        prolong_plane_of_order(p, rows, depth, out, 1);
    else
        prolong_plane_of_order(p, rows, depth, out, 2);
}

typedef struct {
    hb_transfer z;
    const hb_field *fine, *coarse;
} transfer_job;

static inline void restrict_tile(const void *data, hb_box tile, real *scratch) {
    const transfer_job *const job = data;
    const planes fine = planes_of(job->fine);
    const restrictor r = restrictor_for(job->fine->layout, tile, job->z, job->coarse, &scratch);
    for (int64_t z = tile.begin.z; z < tile.end.z; z++)
        restrict_plane(&r, &fine, z);
}

static inline void prolong_tile(const void *data, hb_box tile, real *scratch) {
    const transfer_job *const job = data;
    const planes fine = planes_of(job->fine);
    prolongator p = prolongator_for(job->fine->layout, tile, 0, job->z, job->coarse, &scratch);
    for (int64_t z = tile.begin.z; z < tile.end.z; z++)
        prolong_plane(&p, tile, z, plane_at(&fine, z));
}

#endif
