// A grid that ranks share, and the fields on it.
#ifndef HB_GRID_GRID_H
#define HB_GRID_GRID_H

#include "solver/grid/exchange.h"
#include "solver/grid/map.h"

typedef struct {
    hb_layout layout; // first, so that a field leads back to its grid
    hb_context *context;
    hb_partition partition;
    hb_exchange *halos[HB_HALO + 1];
} hb_grid;

hb_status hb_grid_create(hb_context *context, hb_partition partition, hb_sides fixed,
                         const hb_grid **grid);

// `count` complex fields of zeros, or NULL on every rank.
const hb_field *hb_fields_create(const hb_grid *grid, hb_precision precision, int count);
size_t hb_field_bytes(const hb_grid *grid, hb_precision precision); // of each, on this rank
const hb_field *hb_real_field_create(const hb_grid *grid, hb_precision precision);

// Complex fields that hold nothing between solves, when the context may use their memory otherwise.
const hb_field *hb_transient_fields_create(const hb_grid *grid, hb_precision precision, int count);

static inline hb_index hb_size_of(const hb_grid *grid) {
    return grid->layout.global;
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
    hb_count(hb_context_of(field), (double)hb_nodes(field->layout->size), each_node,
             field->precision);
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

#endif
