// A grid that ranks share, and the fields on it.
#ifndef HB_GRID_GRID_H
#define HB_GRID_GRID_H

#include "solver/grid/exchange.h"

// Halos by width. HB_STAR is one node wide without corners, which is all that 5 points need.
enum { HB_STAR = 0 };

typedef struct {
    hb_layout layout; // first, so that a field leads back to its grid
    hb_context *context;
    hb_partition partition;
    hb_exchange *halos[HB_HALO + 1];
} hb_grid;

// A map's way to take several fields at once. It keeps them in slots of its own, and `run` maps the
// first `count` of those in place.
typedef struct {
    // Makes room for up to `wanted` slots, and gives their number. Each costs the caller `bytes`
    // more, and all must fit in `room`. After an error it has the slots that it had.
    hb_status (*reserve)(void *self, int wanted, size_t bytes, double room, int *slots);
    // The field to fill with a slot's values, before `put` takes them. Slots may share it.
    const hb_field *(*field_for)(void *self, int slot);
    void (*put)(void *self, int slot);
    hb_status (*run)(void *self, int count);
    const hb_field *(*get)(void *self, int slot); // gives that field, with the result
} hb_batching;

// A map's way to give its result again, from its input and a much smaller field in which `apply`
// leaves all else that the result depends on. `redo` is cheap, and linear in the two together.
typedef struct {
    const hb_field *summary;
    hb_status (*redo)(void *self, const hb_field *x, const hb_field *y);
} hb_shortcut;

// A linear map y = F x between fields. It may overwrite x's halo.
typedef struct {
    hb_status (*apply)(void *self, const hb_field *x, const hb_field *y);
    void *self;
    const hb_batching *batching; // NULL if several take no less time together
    hb_shortcut shortcut;        // NULLs if it has none
} hb_map;

hb_status hb_grid_create(hb_context *context, hb_partition partition, hb_sides fixed,
                         const hb_grid **grid);

// `count` complex fields of zeros, or NULL on every rank.
const hb_field *hb_fields_create(const hb_grid *grid, hb_precision precision, int count);
size_t hb_field_bytes(const hb_grid *grid, hb_precision precision); // of each, on this rank
const hb_field *hb_real_field_create(const hb_grid *grid, hb_precision precision);

static inline hb_size hb_size_of(const hb_grid *grid) {
    return (hb_size){grid->layout.global_nx, grid->layout.global_nz};
}

static inline const hb_grid *hb_grid_of(const hb_field *field) {
    return (const hb_grid *)field->layout;
}

static inline hb_context *hb_context_of(const hb_field *field) {
    return hb_grid_of(field)->context;
}

static inline const hb_team *hb_team_of(const hb_field *field) {
    return &hb_context_of(field)->team;
}

// The kernels for a field's precision. Time from here on counts for `phase`.
static inline const hb_kernels *hb_kernels_for(const hb_field *field, hb_phase phase) {
    hb_enter(hb_context_of(field), phase);
    return hb_context_of(field)->backend->kernels[field->precision];
}

// Counts a kernel's call on a field's block.
static inline void hb_count_call(const hb_field *field, hb_cost each_node) {
    hb_count(hb_context_of(field), (double)(field->layout->nx * field->layout->nz), each_node);
}

static inline void hb_fill_halo(const hb_field *field, int width) {
    hb_exchange_run(hb_grid_of(field)->halos[width], field, field);
}

// Fills a field's halo while a kernel works on the nodes that do not need it:
//     for (hb_overlap o = hb_overlap_begin(x, width); hb_overlap_next(&o);)
//         kernel(&o.team, ...);
typedef struct {
    hb_team team;
    const hb_field *field;
    hb_exchange *under_way;
    int rounds;
} hb_overlap;

hb_overlap hb_overlap_begin(const hb_field *field, int width);
bool hb_overlap_next(hb_overlap *o);

static inline hb_status hb_apply(hb_map map, const hb_field *x, const hb_field *y) {
    return map.apply(map.self, x, y);
}

#endif
