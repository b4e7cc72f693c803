// Restriction and prolongation along one axis, from which those of either dimension are put
// together. Across rows they combine whole rows, and along a row they shuffle its values.
//
// All columns are the fine grid's. Coarse column i lies at fine column 2 i + odd, where `odd` is 1
// if the tile begins between two coarse nodes.
#ifndef HB_KERNELS_TUNED_ROW_TRANSFER_H
#define HB_KERNELS_TUNED_ROW_TRANSFER_H

#include "kernels/tuned/rows.h"

// A fine row's place on the axis across the rows.
typedef struct {
    int64_t global, nodes;
} row_place;

INLINE row_place place_along(const hb_layout *fine, hb_axis axis, int64_t index) {
    return (row_place){fine->origin.at[axis] + index, fine->global.at[axis]};
}

INLINE int64_t odd_of(column_span c) {
    return -c.first % 2;
}

// The columns that the restriction of these reads.
INLINE column_span restricted_columns(column_span c, int order) {
    return (column_span){c.first == 0 ? 0 : -MARGIN, hb_min(c.end + order, c.last + 1), c.first,
                         c.last};
}

// sums = scale Z' in, across the rows in[-order] to in[order]. Those outside the grid are not read.
INLINE void restrict_across(const row *in, row_place at, hb_transfer z, real scale, column_span c,
                            row sums) {
    row rows[5];
    vec taps[5];
    for (int d = -z.order; d <= z.order; d++) {
        const int64_t reflected = hb_reflect(at.global + d, at.nodes) - at.global;
        const bool counts = reflected == d || z.mirror;
        rows[d + z.order] = in[reflected];
        taps[d + z.order] = splat(counts ? scale * (real)hb_transfer_tap(z.order, d) : 0);
    }
    const column_span read = restricted_columns(c, z.order);
    for (int64_t i = read.begin; i < read.end; i += LANES) {
        cvec sum = cscale(taps[0], cload(rows[0], i));
        for (int j = 1; j <= 2 * z.order; j++)
            sum = cadd_scaled(sum, taps[j], cload(rows[j], i));
        cstore(sums, i, sum);
    }
}

INLINE cvec filter_along(row r, int64_t i, int order) {
    const cvec centre = cload(r, i);
    if (order == 1)
        return cadd_scaled(centre, splat(0.5F), beside(r, i, 1));
    return cadd_scaled(cadd_scaled(cscale(splat(0.75F), centre), splat(0.5F), beside(r, i, 1)),
                       splat(0.125F), beside(r, i, 2));
}

// out = Z' sums, along the row, and returns the coarse columns' number. On the way it prefetches
// the fine row `next`, unless that is NULL.
INLINE int64_t restrict_along(row sums, hb_transfer z, column_span c, row next, row out) {
    const int64_t odd = odd_of(c);
    const int64_t count = (c.end - odd + 1) / 2;
    continue_row(sums, restricted_columns(c, z.order), z.order, z.mirror);
    for (int64_t i = 0; i < count; i += LANES) {
        prefetch_row(next, 2 * i);
        const cvec low = filter_along(sums, 2 * i + odd, z.order);
        const cvec high = filter_along(sums, 2 * i + odd + LANES, z.order);
        cstore(out, i, (cvec){evens(low.re, high.re), evens(low.im, high.im)});
    }
    return count;
}

// The coarse columns that the prolongation to these reads.
INLINE column_span interpolated_columns(column_span c) {
    return (column_span){c.begin / 2 - 1, c.end / 2 + 2, (c.first - odd_of(c)) / 2,
                         (c.last - odd_of(c)) / 2};
}

// Interpolates across the coarse rows, which lie `pitch` apart, to a fine one. `centre` is the
// coarse row at or before it. Returns `spare` with the result, or `centre` if that is the same.
INLINE row interpolate_across(row centre, int64_t pitch, row_place at, hb_transfer z, column_span c,
                              row spare) {
    if (at.global % 2 == 0 && z.order == 1)
        return centre;
    const int64_t own = at.global / 2;
    const int64_t last = at.nodes / 2;
    const column_span read = interpolated_columns(c);
    const row after = moved(centre, own == last ? -pitch : pitch);
    if (at.global % 2) {
        for (int64_t i = read.begin; i < read.end; i += LANES)
            cstore(spare, i, cscale(splat(0.5F), cadd(cload(centre, i), cload(after, i))));
        return spare;
    }
    const row before = moved(centre, own == 0 ? pitch : -pitch);
    // On a side both rows are the same one: dropping one halves their tap.
    const vec outer = splat((own == 0 || own == last) && !z.mirror ? 0.0625F : 0.125F);
    for (int64_t i = read.begin; i < read.end; i += LANES)
        cstore(spare, i,
               cadd_scaled(cscale(splat(0.75F), cload(centre, i)), outer,
                           cadd(cload(before, i), cload(after, i))));
    return spare;
}

// out = Z coarse, along the row. A quadratic Z writes beyond the ends of `coarse`. On the way it
// prefetches the fine row `next`, unless that is NULL.
INLINE void prolong_along(row coarse, hb_transfer z, column_span c, const real *next, row out) {
    const int64_t odd = odd_of(c);
    if (z.order == 2)
        continue_row(coarse, interpolated_columns(c), 1, z.mirror);
    for (int64_t i = c.begin, at = c.begin / 2; i < c.end; i += 2 * LANES, at += LANES) {
        prefetch(next, i);
        cvec on = cload(coarse, at);
        if (z.order == 2)
            on = cadd_scaled(cscale(splat(0.75F), on), splat(0.125F), beside(coarse, at, 1));
        const cvec between =
            cscale(splat(0.5F), cadd(cload(coarse, at - odd), cload(coarse, at - odd + 1)));
        const cvec a = odd ? between : on;
        const cvec b = odd ? on : between;
        cstore(out, i, zip_low(a, b));
        if (i + LANES < c.end)
            cstore(out, i + LANES, zip_high(a, b));
    }
}

// The same transfer, with its order known to the compiler.
INLINE hb_transfer of_order(hb_transfer z, int order) {
    z.order = order;
    return z;
}

#endif
