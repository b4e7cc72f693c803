// The elimination tree of nested dissection on a regular grid.
#include "solver/direct/tree.h"

enum { LEAF_CELLS = 24 };

// The tree is walked twice: first without memory, to measure it.
typedef struct {
    const hb_layout *grid;
    size_t real_bytes;
    char *records, *factors;
    size_t record_bytes, factor_bytes;
} builder;

static void *take(char *memory, size_t *used, size_t bytes) {
    void *const taken = memory ? memory + *used : NULL;
    *used += (size_t)hb_round_up((int64_t)bytes, 8);
    return taken;
}

static hb_box nodes_of(hb_box cells) {
    return (hb_box){hb_max(cells.x0 - 1, 0), cells.x1, hb_max(cells.z0 - 1, 0), cells.z1};
}

// The nodes that only these cells touch.
static hb_box interior_of(const hb_layout *grid, hb_box cells) {
    return (hb_box){cells.x0, cells.x1 - (cells.x1 < grid->global_nx), cells.z0,
                    cells.z1 - (cells.z1 < grid->global_nz)};
}

// The ring runs through the rows above and below the interior, then the columns beside it.
int hb_front_index(const hb_front *front, int64_t x, int64_t z) {
    const hb_box p = front->pivots;
    if (x >= p.x0 && x < p.x1 && z >= p.z0 && z < p.z1)
        return (int)((z - p.z0) * (p.x1 - p.x0) + x - p.x0);
    const hb_box all = nodes_of(front->cells);
    const hb_box in = front->interior;
    const int64_t width = all.x1 - all.x0;
    const int64_t above = (in.z0 - all.z0) * width;
    const int64_t below = (all.z1 - in.z1) * width;
    const int64_t left = (in.x0 - all.x0) * (in.z1 - in.z0);
    const int64_t index = z < in.z0    ? x - all.x0
                          : z >= in.z1 ? above + x - all.x0
                          : x < in.x0  ? above + below + z - in.z0
                                       : above + below + left + z - in.z0;
    return front->pivot_count + (int)index;
}

static void link_to_parent(const hb_front *half, const hb_front *parent) {
    const hb_box all = nodes_of(half->cells);
    const hb_box in = half->interior;
    for (int64_t z = all.z0; z < all.z1; z++)
        for (int64_t x = all.x0; x < all.x1; x++) {
            if (z >= in.z0 && z < in.z1 && x == in.x0)
                x = in.x1;
            if (x < all.x1)
                half->in_parent[hb_front_index(half, x, z) - half->pivot_count] =
                    hb_front_index(parent, x, z);
        }
}

// `second` is the cells of the second half, or empty for a leaf. A stub has no pivots.
static hb_front *make_front(builder *b, hb_box cells, hb_box second, hb_front *const halves[2],
                            bool stub) {
    hb_front f = {.cells = cells, .interior = interior_of(b->grid, cells)};
    f.pivots = stub ? (hb_box){0} : f.interior;
    if (second.x0 > cells.x0)
        f.pivots = (hb_box){second.x0 - 1, second.x0, f.interior.z0, f.interior.z1};
    else if (second.z0 > cells.z0)
        f.pivots = (hb_box){f.interior.x0, f.interior.x1, second.z0 - 1, second.z0};
    f.pivot_count = (int)hb_box_nodes(f.pivots);
    f.ring_count = (int)(hb_box_nodes(nodes_of(cells)) - hb_box_nodes(f.interior));

    const size_t p = (size_t)f.pivot_count;
    const size_t m = (size_t)f.ring_count;
    hb_front *const front = take(b->records, &b->record_bytes, sizeof f);
    f.in_parent = take(b->records, &b->record_bytes, m * sizeof(int32_t));
    f.saved.re = take(b->records, &b->record_bytes, p * sizeof(double));
    f.saved.im = take(b->records, &b->record_bytes, p * sizeof(double));
    f.inverse = (hb_dense){f.pivot_count, f.pivot_count,
                           take(b->factors, &b->factor_bytes, 2 * p * p * b->real_bytes)};
    f.coupling = (hb_dense){f.ring_count, f.pivot_count,
                            take(b->factors, &b->factor_bytes, 2 * m * p * b->real_bytes)};
    if (!front)
        return NULL;
    *front = f;
    for (int i = 0; halves && i < 2; i++) {
        front->halves[i] = halves[i];
        link_to_parent(halves[i], front);
    }
    return front;
}

static hb_front *dissect_cells(builder *b, hb_box cells) {
    if (hb_box_nodes(cells) <= LEAF_CELLS)
        return make_front(b, cells, (hb_box){0}, NULL, false);
    hb_box first = cells;
    hb_box second = cells;
    if (cells.x1 - cells.x0 > cells.z1 - cells.z0)
        first.x1 = second.x0 = (cells.x0 + cells.x1) / 2;
    else
        first.z1 = second.z0 = (cells.z0 + cells.z1) / 2;
    hb_front *halves[2];
    halves[0] = dissect_cells(b, first);
    halves[1] = dissect_cells(b, second);
    return make_front(b, cells, second, halves, false);
}

static hb_box cells_of(const hb_partition *p, hb_box parts) {
    return (hb_box){hb_cut(p->x, (int)parts.x0), hb_cut(p->x, (int)parts.x1),
                    hb_cut(p->z, (int)parts.z0), hb_cut(p->z, (int)parts.z1)};
}

static int first_rank(const hb_partition *p, hb_box parts) {
    return hb_partition_rank(p, (int)parts.x0, (int)parts.z0);
}

// Follows this rank down a box of blocks. Returns its last front within them.
static hb_front *dissect_ranks(builder *b, hb_tree *tree, hb_box parts) {
    const hb_partition *const p = &tree->grid->partition;
    const hb_box cells = cells_of(p, parts);
    if (hb_box_nodes(parts) == 1)
        return tree->subtree = dissect_cells(b, cells);
    hb_box first = parts;
    hb_box second = parts;
    const bool wide = cells.x1 - cells.x0 > cells.z1 - cells.z0;
    if (parts.z1 - parts.z0 == 1 || (wide && parts.x1 - parts.x0 > 1))
        first.x1 = second.x0 = (parts.x0 + parts.x1) / 2;
    else
        first.z1 = second.z0 = (parts.z0 + parts.z1) / 2;
    const hb_box far = cells_of(p, second);
    const int rank = tree->grid->context->rank;
    if (b->grid->x0 >= far.x0 && b->grid->z0 >= far.z0) {
        if (rank == first_rank(p, second))
            tree->parent_rank = first_rank(p, parts);
        return dissect_ranks(b, tree, second);
    }
    hb_front *halves[2] = {dissect_ranks(b, tree, first), NULL};
    if (rank != first_rank(p, parts))
        return halves[0];
    halves[1] = make_front(b, far, (hb_box){0}, NULL, true);
    tree->peers[tree->merge_count] = first_rank(p, second);
    return tree->merges[tree->merge_count++] = make_front(b, cells, far, halves, false);
}

static void build(builder *b, const hb_grid *grid, hb_tree *tree) {
    *tree = (hb_tree){.grid = grid, .parent_rank = -1};
    while (1 << tree->task_depth < grid->context->team.threads)
        tree->task_depth++;
    if (1 << tree->task_depth != grid->context->team.threads)
        tree->task_depth += 2; // smaller tasks, to even out
    if (grid->layout.nx > 0)
        tree->top = dissect_ranks(b, tree,
                                  (hb_box){0, grid->partition.x.parts, 0, grid->partition.z.parts});
}

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree) {
    const builder empty = {.grid = &grid->layout, .real_bytes = hb_real_bytes(precision)};
    builder measured = empty;
    build(&measured, grid, tree);
    builder b = empty;
    b.records = hb_allocate(grid->context, measured.record_bytes + measured.factor_bytes +
                                               HB_DENSE_SLACK * sizeof(double));
    if (!b.records)
        return HB_NO_MEMORY;
    b.factors = b.records + measured.record_bytes;
    build(&b, grid, tree);
    return HB_OK;
}
