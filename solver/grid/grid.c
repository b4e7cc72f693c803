// A grid that ranks share, and the fields on it.
#include "solver/grid/grid.h"

// Grows the kernels' scratch memory to suit a block.
static hb_status reserve_scratch(hb_context *context, const hb_layout *block) {
    hb_team *const team = &context->team;
    const size_t needed = context->backend->kernels[HB_DOUBLE]->scratch_bytes(team, block);
    const bool grows = needed > team->scratch_bytes;
    void *const scratch = hb_allocate(context, grows ? needed : 0);
    if (grows) {
        team->scratch = scratch;
        team->scratch_bytes = needed;
    }
    return scratch ? HB_OK : HB_NO_MEMORY;
}

hb_status hb_grid_create(hb_context *context, hb_partition partition, hb_sides fixed,
                         const hb_grid **grid) {
    hb_grid *const g = hb_allocate(context, sizeof *g);
    if (!g)
        return HB_NO_MEMORY;
    const hb_box whole = hb_nodes_of_parts(&partition, hb_partition_parts(&partition));
    g->layout = hb_layout_make(hb_partition_block(&partition, context->rank), whole.end, fixed);
    g->context = context;
    g->partition = partition;
    HB_TRY(hb_halos_create(context, &partition, g->halos));
    *grid = g;
    return reserve_scratch(context, &g->layout);
}

static size_t staggered_bytes(const hb_grid *grid, hb_precision precision, int components) {
    const size_t values = (size_t)components * hb_component_bytes(&grid->layout, precision);
    return (size_t)hb_round_up((int64_t)values, HB_PAGE) + HB_STAGGER;
}

size_t hb_field_bytes(const hb_grid *grid, hb_precision precision) {
    return staggered_bytes(grid, precision, 2);
}

static const hb_field *create(const hb_grid *grid, hb_precision precision, int components,
                              int count, bool transient) {
    const size_t each = staggered_bytes(grid, precision, components);
    const size_t first = grid->context->allocated % HB_PAGE / HB_CACHE_LINE * HB_CACHE_LINE;
    const size_t end = first + (size_t)count * each;
    char *const memory = hb_allocate(grid->context, end + (size_t)count * sizeof(hb_field));
    if (!memory)
        return NULL;
    if (transient)
        hb_note_idle(grid->context, memory, end);
    hb_field *const fields = (hb_field *)(memory + end);
    for (int i = 0; i < count; i++)
        fields[i] =
            hb_field_on(&grid->layout, precision, components, memory + first + (size_t)i * each);
    return fields;
}

const hb_field *hb_fields_create(const hb_grid *grid, hb_precision precision, int count) {
    return create(grid, precision, 2, count, false);
}

const hb_field *hb_transient_fields_create(const hb_grid *grid, hb_precision precision, int count) {
    return create(grid, precision, 2, count, true);
}

const hb_field *hb_real_field_create(const hb_grid *grid, hb_precision precision) {
    return create(grid, precision, 1, 1, false);
}

hb_overlap hb_overlap_begin(const hb_field *field, int width) {
    hb_exchange *const halo = hb_grid_of(field)->halos[width];
    return (hb_overlap){*hb_team_of(field), field, hb_exchange_start(halo, field) ? halo : NULL};
}

// On a narrower block, going over the rim separately costs more than the wait.
static bool is_worth_overlapping(const hb_layout *g) {
    enum { NARROWEST_IN_2D = 8 * HB_TILE_MULTIPLE, NARROWEST_IN_3D = 48 };
    if (hb_dimensions(g->global) == 2)
        return hb_shortest_side(g->size) >= NARROWEST_IN_2D;
    return hb_min(g->size.y, g->size.z) >= NARROWEST_IN_3D;
}

bool hb_overlap_next(hb_overlap *o) {
    const hb_layout *const g = o->field->layout;
    if (o->rounds++ == 0 && o->under_way && is_worth_overlapping(g)) {
        if (hb_dimensions(g->global) == 3) // whose inner part has whole rows
            hb_exchange_finish_rows(o->under_way, o->field);
        o->team.part = HB_INNER;
        return true;
    }
    const bool work_left = o->under_way || o->rounds == 1;
    if (o->under_way)
        hb_exchange_finish(o->under_way, o->field);
    o->under_way = NULL;
    o->team.part = o->team.part == HB_INNER ? HB_RIM : HB_WHOLE;
    return work_left;
}
