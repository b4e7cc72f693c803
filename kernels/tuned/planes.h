// The cache blocking behind the 3D grid kernels.
//
// A stencil reads three planes, and those of a whole block do not stay in cache. So a thread cuts
// its strip into *tiles* of a few whole rows each, and takes each tile from the top down:
//
//              +-------------------+
//             /   the next tile   /        Rows are never cut: they are short, and a tile's part
//            +-------------------+         of a plane is then one run of memory, which the
//         y /   this tile        /         hardware's prefetcher can follow.
//          +-------------------+
//        z |  |                |           This is the 2.5D blocking of Rivera and Tseng (SC 2000).
//          |  v       x        |
//
// A pass with several stages keeps the planes between them in *rings*. Its earlier stages also take
// a margin around the tile, so that tiles never wait for each other.
#ifndef HB_KERNELS_TUNED_PLANES_H
#define HB_KERNELS_TUNED_PLANES_H

#include "kernels/tuned/rows.h"

// What a thread's scratch memory holds: planes of a tile with its margin, and single rows.
enum { SCRATCH_PLANES = 9, SPARE_ROWS = 40 };

// With fewer rows, a tile's margin would be most of its work.
enum { FEWEST_TILE_ROWS = 2 * HB_HALO };

// Rows at one depth, of which row `top_y` begins at `top`.
typedef struct {
    row top;
    int64_t top_y, pitch;
} plane;

// The planes of a field, or the latest few of a stage.
typedef struct {
    plane first;
    int64_t pitch;
    int count; // of a ring; 0 for a field
} planes;

INLINE row row_in(plane p, int64_t y) {
    return moved(p.top, (y - p.top_y) * p.pitch);
}

INLINE plane plane_at(const planes *all, int64_t z) {
    const int64_t index = all->count ? (z + INT64_C(2) * HB_HALO * all->count) % all->count : z;
    plane p = all->first;
    p.top = moved(p.top, index * all->pitch);
    return p;
}

INLINE row row_at_offset(const hb_field *field, int64_t offset) {
    return moved((row){field->re, field->im}, offset);
}

// Whether a box has any nodes of the row that begins at `start`.
INLINE bool holds_row(hb_box box, hb_index start) {
    start.x = box.begin.x;
    return hb_box_holds(box, start);
}

// Of a real field, both components are its one.
static inline planes planes_of(const hb_field *field) {
    const hb_index stride = field->layout->stride;
    return (planes){{{field->re, field->im ? field->im : field->re}, 0, stride.y}, stride.z};
}

// Unlike a field's rows, a ring's have room for a whole vector before them.
static inline int64_t ring_pitch(int64_t width) {
    return HB_ROW_ALIGN + hb_round_up(width + HB_HALO, HB_ROW_ALIGN);
}

// Of one component. It is an odd number of cache lines, so that planes spread over the cache.
static inline int64_t ring_plane_values(int64_t width, int64_t rows) {
    const int64_t values =
        ring_pitch(width) * (rows + INT64_C(2) * HB_HALO) + INT64_C(2) * ROW_SLACK;
    return (values / HB_ROW_ALIGN | 1) * HB_ROW_ALIGN;
}

static inline planes take_ring(real **scratch, hb_box tile, int count) {
    const hb_index size = hb_box_size(tile);
    const int64_t each = ring_plane_values(size.x, size.y);
    const row top = {*scratch + ROW_SLACK, *scratch + each + ROW_SLACK};
    *scratch += 2 * each * count;
    return (planes){{top, tile.begin.y - HB_HALO, ring_pitch(size.x)}, 2 * each, count};
}

static inline int64_t most_tile_rows(const hb_team *team, const hb_layout *grid) {
    const int64_t rows = team->tile_width / hb_max(grid->size.x, 1);
    return hb_min(hb_max(rows, FEWEST_TILE_ROWS), grid->size.y);
}

// Of one thread.
static inline size_t scratch_values_3d(const hb_team *team, const hb_layout *grid) {
    const int64_t each = ring_plane_values(grid->size.x, most_tile_rows(team, grid));
    return 2 * (size_t)(SCRATCH_PLANES * each + SPARE_ROWS * scratch_pitch(grid->size.x));
}

// Those of a row, with a margin that has at least so many more on either side if the grid does.
static inline column_span columns_with_margin(const hb_layout *grid, int margin) {
    const int64_t first = -grid->origin.x;
    const int64_t last = first + grid->global.x - 1;
    return (column_span){first == 0 || margin == 0 ? 0 : -MARGIN,
                         hb_min(grid->size.x + margin, last + 1), first, last};
}

// The offset from a row or a plane to the one at `distance`, or to that one's mirror image.
INLINE int64_t mirrored_step(const hb_layout *grid, hb_axis axis, int64_t index, int distance) {
    return hb_mirrored(grid, axis, index + distance) - index;
}

typedef void tile_task(const void *job, hb_box tile, real *scratch);

typedef struct {
    tile_task *task;
    const void *job;
    int64_t most_rows;
} tiling;

static inline void run_strip_by_tiles(const void *data, hb_box strip, void *scratch) {
    const tiling *const t = data;
    if (hb_box_nodes(strip) == 0)
        return;
    const int64_t rows = strip.end.y - strip.begin.y;
    const int64_t tiles = (rows + t->most_rows - 1) / t->most_rows;
    for (int64_t i = 0; i < tiles; i++)
        t->task(t->job,
                hb_box_slice(strip, HB_Y, strip.begin.y + rows * i / tiles,
                             strip.begin.y + rows * (i + 1) / tiles),
                scratch);
}

static inline void run_by_tiles(const hb_team *team, const hb_layout *grid, tile_task *task,
                                const void *job) {
    hb_team_run(team, grid, run_strip_by_tiles, &(tiling){task, job, most_tile_rows(team, grid)});
}

// The offset in a field of the row that a pass over some rows will come to a little after row y at
// depth z. That may be in the next plane.
INLINE int64_t offset_ahead(const hb_layout *grid, hb_box rows, int64_t y, int64_t z) {
    enum { ROWS_AHEAD = 2 };
    hb_index start = {.y = y + ROWS_AHEAD, .z = z};
    if (start.y >= rows.end.y)
        start = (hb_index){.y = start.y - (rows.end.y - rows.begin.y), .z = z + 1};
    const int64_t offset = hb_offset(grid, start);
    return offset >= 0 && offset < grid->values - grid->before - grid->stride.y ? offset : 0;
}

// A test for the start of a cache line would take longer than asking for each line twice.
INLINE void prefetch_vector(const real *values) {
    __builtin_prefetch(values, 0, 2);
}

// Puts the mirror images beyond the grid's sides into a row of a ring.
INLINE void mirror_ends(real *values, column_span c) {
    if (c.first > -HB_HALO) // a side that is further away is never read
        values[c.first - 1] = values[c.first + 1];
    if (c.last < c.end)
        values[c.last + 1] = values[c.last - 1];
}

#endif
