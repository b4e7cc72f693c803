// What the tuned grid kernels of both dimensions do with a single row.
#ifndef HB_KERNELS_TUNED_ROWS_H
#define HB_KERNELS_TUNED_ROWS_H

#include "kernels/tuned/simd.h"

#include <assert.h>

enum {
    MARGIN = LANES > HB_HALO ? LANES : HB_HALO, // columns that a tile recomputes on either side
    ROW_SLACK = 3 * HB_ROW_ALIGN                // the margin, and loads that run past it
};

static_assert(MARGIN % LANES == 0 && MARGIN + 2 * LANES <= ROW_SLACK,
              "a margin's vectors would run out of a ring's row");

// They count from the row's first in the tile.
typedef struct {
    int64_t begin, end;  // to compute; `begin` is a multiple of LANES
    int64_t first, last; // of the grid's two sides
} column_span;

static inline int64_t scratch_pitch(int64_t width) {
    return ROW_SLACK + hb_round_up(width, HB_ROW_ALIGN) + ROW_SLACK;
}

static inline row take_row(real **scratch, int64_t width) {
    const int64_t pitch = scratch_pitch(width);
    const row taken = {*scratch + ROW_SLACK, *scratch + pitch + ROW_SLACK};
    *scratch += 2 * pitch;
    return taken;
}

// Prefetches each cache line of a row once. NULL stands for no row.
INLINE void prefetch(const real *values, int64_t i) {
    if (values && (HB_VECTOR_BYTES == HB_CACHE_LINE || i % (HB_CACHE_LINE / REAL_BYTES) == 0))
        __builtin_prefetch(values + i, 0, 2);
}

INLINE void prefetch_row(row from, int64_t i) {
    if (from.re) {
        prefetch(from.re, i);
        prefetch(from.im, i);
    }
}

// The vectors whose nodes all lie at least `inset` from the row's ends are those from *begin up to
// *end. There are none unless the row itself `is_inner`.
INLINE void inner_columns(column_span c, int inset, bool is_inner, int64_t *begin, int64_t *end) {
    *begin = c.begin;
    while (*begin < c.end && (*begin < c.first + inset || !is_inner))
        *begin += LANES;
    *end = hb_min(c.end, c.last - inset - LANES + 2);
}

// Zeroes the fixed nodes among columns begin..end of a row, whose column 0 is the node `start`.
static inline void clear_fixed(row r, const hb_layout *grid, hb_index start, int64_t begin,
                               int64_t end) {
    const hb_box unknowns = hb_unknowns(grid);
    const hb_index first = {.x = unknowns.begin.x, .y = start.y, .z = start.z};
    const int64_t first_unknown = hb_box_holds(unknowns, first) ? first.x - start.x : end;
    for (int64_t i = begin; i < hb_min(first_unknown, end); i++)
        r.re[i] = r.im[i] = 0;
    for (int64_t i = hb_max(unknowns.end.x - start.x, begin); i < end; i++)
        r.re[i] = r.im[i] = 0;
}

// Sets the `count` values beyond the grid's sides, where those are among the columns.
INLINE void continue_row(row r, column_span c, int count, bool mirror) {
    for (int d = 1; d <= count && c.first >= c.begin; d++) {
        r.re[c.first - d] = mirror ? r.re[c.first + d] : 0;
        r.im[c.first - d] = mirror ? r.im[c.first + d] : 0;
    }
    for (int d = 1; d <= count && c.last < c.end; d++) {
        r.re[c.last + d] = mirror ? r.re[c.last - d] : 0;
        r.im[c.last + d] = mirror ? r.im[c.last - d] : 0;
    }
}

// Writes `count` values, times the scale, into a field of the other precision from node `start` on.
INLINE void convert_row(row in, int64_t count, double scale, const hb_field *out, hb_index start) {
    other_real *restrict const re = (other_real *)out->re + hb_offset(out->layout, start);
    other_real *restrict const im = (other_real *)out->im + hb_offset(out->layout, start);
    const int64_t end = hb_round_up(count, LANES);
#pragma omp simd
    for (int64_t i = 0; i < end; i++) {
        re[i] = (other_real)(scale * in.re[i]);
        im[i] = (other_real)(scale * in.im[i]);
    }
}

#endif
