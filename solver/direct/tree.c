// The elimination tree of nested dissection on a regular grid.
#include "solver/direct/sweep.h"

// A front's nodes, in order: its pivots, then the sides of its ring. Any box may be empty.
typedef struct {
    hb_box parts[1 + HB_RING_SIDES];
} outline;

// The sharings of the fronts that span ranks, whose communicators are to be freed.
enum { MOST_SPANNING = 64 };

typedef struct {
    int count;
    hb_sharing sharings[MOST_SPANNING];
} spanning;

typedef struct {
    hb_tree *tree;
    hb_front *next;
    spanning *spanning;
} builder;

// Where the two stacks are free, how far they have been used, and the one that the next front takes
// from.
typedef struct {
    hb_work_place tops[2], reach[2];
    int stack;
} free_room;

static free_room room_below(free_room room) {
    room.stack = 1 - room.stack;
    return room;
}

static void extend_reach(free_room *room, const hb_work_place places[2]) {
    for (int stack = 0; stack < 2; stack++)
        room->reach[stack] =
            (hb_work_place){hb_max(room->reach[stack].matrix, places[stack].matrix),
                            hb_max(room->reach[stack].vector, places[stack].vector)};
}

static hb_box nodes_of(hb_box cells) {
    return (hb_box){hb_max(cells.x0 - 1, 0), cells.x1, hb_max(cells.z0 - 1, 0), cells.z1};
}

// The nodes that only these cells touch.
static hb_box interior_of(const hb_layout *grid, hb_box cells) {
    return (hb_box){cells.x0, cells.x1 - (cells.x1 < grid->global_nx), cells.z0,
                    cells.z1 - (cells.z1 < grid->global_nz)};
}

// The line between the halves, of which the second is given.
static hb_box separator_of(const hb_layout *grid, hb_box cells, hb_box second) {
    const hb_box interior = interior_of(grid, cells);
    if (second.x0 > cells.x0)
        return (hb_box){second.x0 - 1, second.x0, interior.z0, interior.z1};
    return (hb_box){interior.x0, interior.x1, second.z0 - 1, second.z0};
}

// A front's ring is what its cells touch of its parent.
static outline outline_of(hb_box cells, hb_box pivots, const outline *parent,
                          hb_run runs[HB_RING_SIDES]) {
    outline own = {{pivots}};
    int64_t before = 0;
    for (int i = 0, side = 0; i <= HB_RING_SIDES; i++) {
        const hb_box line = parent->parts[i];
        const hb_box part = hb_box_overlap(line, nodes_of(cells));
        if (hb_box_nodes(part) > 0) {
            runs[side] = (hb_run){(int)(before + part.x0 - line.x0 + part.z0 - line.z0),
                                  (int)hb_box_nodes(part)};
            own.parts[++side] = part;
        }
        before += hb_box_nodes(line);
    }
    return own;
}

static hb_front *begin_front(builder *b, hb_box cells, hb_box pivots, const outline *parent,
                             outline *own) {
    hb_front *const f = b->next++;
    *f = (hb_front){.threads = 1, .pivot_count = (int)hb_box_nodes(pivots), .cells = cells};
    *own = outline_of(cells, pivots, parent, f->runs);
    for (int side = 0; side < HB_RING_SIDES; side++)
        f->ring_count += f->runs[side].count;
    return f;
}

// The front takes its part of the workspace at *room, and moves that on.
static void place_work(hb_front *f, free_room *room) {
    hb_work_place *const top = &room->tops[room->stack];
    const int64_t size = hb_front_size(f);
    f->stack = room->stack;
    f->work = *top;
    top->matrix += f->sharing ? hb_sweep_values(f)
                              : hb_column_room(size) * (size + INT64_C(2) * hb_panel_width(f, 0));
    top->vector += hb_vector_room(f) * (f->sharing ? HB_SHARED_VECTORS : 1);
    extend_reach(room, room->tops);
}

// The factors lie in the order that they are computed.
static void place_factors(hb_front *f, hb_factor_place *used) {
    f->factors = *used;
    used->pivot += f->pivot_count;
    if (f->sharing) {
        const int64_t columns = hb_own_columns(f, f->pivot_count);
        const int above = hb_own_rows(f, f->pivot_count);
        used->inverse += columns * above;
        used->coupling += columns * (hb_own_rows(f, hb_front_size(f)) - above);
        return;
    }
    for (int first = 0; first < f->pivot_count; first += HB_PANEL) {
        const int64_t width = hb_panel_width(f, first);
        used->inverse += width * (width + (f->halves[0] != NULL)); // see inverse.h
        used->coupling += width * (hb_front_size(f) - first - width);
    }
}

static const hb_front *end_front(const builder *b, hb_front *f, free_room *room) {
    place_work(f, room);
    place_factors(f, &b->tree->factor_size);
    return f;
}

static void index_leaf(hb_front *leaf, const outline *own) {
    const hb_box c = leaf->cells;
    uint8_t index = 0;
    for (const hb_box *part = own->parts; part <= own->parts + HB_RING_SIDES; part++)
        for (int64_t z = part->z0; z < part->z1; z++)
            for (int64_t x = part->x0; x < part->x1; x++)
                leaf->indices[(z - c.z0 + 1) * (c.x1 - c.x0 + 1) + x - c.x0 + 1] = index++;
}

// Cuts across the longer side, so that each half has cells for its share of the threads.
static void halve(hb_box whole, int threads, hb_box halves[2]) {
    const int shares = (int)hb_max(threads, 2);
    halves[0] = halves[1] = whole;
    if (whole.x1 - whole.x0 > whole.z1 - whole.z0)
        halves[0].x1 = halves[1].x0 = whole.x0 + (whole.x1 - whole.x0) * (shares / 2) / shares;
    else
        halves[0].z1 = halves[1].z0 = whole.z0 + (whole.z1 - whole.z0) * (shares / 2) / shares;
}

static int threads_of_half(int threads, int half) {
    return (int)hb_max((threads + half) / 2, 1);
}

static size_t count_fronts(hb_box cells, int threads) {
    if (hb_box_nodes(cells) <= HB_LEAF_CELLS)
        return 1;
    hb_box halves[2];
    halve(cells, threads, halves);
    return 1 + count_fronts(halves[0], threads_of_half(threads, 0)) +
           count_fronts(halves[1], threads_of_half(threads, 1));
}

// The sweep takes more products than plain elimination does: at the root, six times as many.
static bool is_worth_sharing(const hb_front *f) {
    const double p = f->pivot_count;
    const double r = f->ring_count;
    return (p * p + p * r + r * r / 2) / f->threads < p * p / 6 + p * r / 2 + r * r / 2;
}

static const hb_front *dissect_cells(builder *b, hb_box cells, const outline *parent, int threads,
                                     free_room *room) {
    const hb_layout *const grid = &b->tree->grid->layout;
    outline own;
    if (hb_box_nodes(cells) <= HB_LEAF_CELLS) {
        hb_front *const leaf = begin_front(b, cells, interior_of(grid, cells), parent, &own);
        index_leaf(leaf, &own);
        return end_front(b, leaf, room);
    }
    hb_box halves[2];
    halve(cells, threads, halves);
    hb_front *const f = begin_front(b, cells, separator_of(grid, cells, halves[1]), parent, &own);
    f->threads = threads;
    f->sharing = threads > 1 && is_worth_sharing(f) ? &hb_unspread : NULL;
    free_room below = room_below(*room);
    f->halves[0] = dissect_cells(b, halves[0], &own, threads_of_half(threads, 0), &below);
    for (int stack = 0; threads > 1 && stack < 2; stack++) // clear of all that the first half uses
        below.tops[stack] = below.reach[stack];
    f->halves[1] = dissect_cells(b, halves[1], &own, threads_of_half(threads, 1), &below);
    extend_reach(room, below.reach);
    return end_front(b, f, room);
}

static hb_box cells_of(const hb_partition *p, hb_box parts) {
    return (hb_box){hb_cut(p->x, (int)parts.x0), hb_cut(p->x, (int)parts.x1),
                    hb_cut(p->z, (int)parts.z0), hb_cut(p->z, (int)parts.z1)};
}

static hb_box block_of(const hb_layout *g) {
    return (hb_box){g->x0, g->x0 + g->nx, g->z0, g->z0 + g->nz};
}

static int threads_on(const hb_grid *grid) {
    enum { FEWEST_CELLS = 512 }; // for each thread
    const int64_t cells = grid->layout.nx * grid->layout.nz;
    if (cells < HB_THREADED_NODES)
        return 1;
    return (int)hb_min(grid->context->team.threads, cells / FEWEST_CELLS);
}

// The ranks of `comm` that give the same `group`; none for those that are not `wanted`.
static MPI_Comm part_of(MPI_Comm comm, bool wanted, int group) {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(comm, wanted ? group : MPI_UNDEFINED, 0, &part);
    return part;
}

// Follows this rank down a box of blocks, whose ranks make up `comm` if there are several.
static const hb_front *dissect_ranks(builder *b, hb_box parts, MPI_Comm comm, const outline *parent,
                                     free_room *room) {
    const hb_grid *const grid = b->tree->grid;
    const hb_partition *const p = &grid->partition;
    const hb_box cells = cells_of(p, parts);
    if (hb_box_nodes(parts) == 1)
        return dissect_cells(b, cells, parent, threads_on(grid), room);
    hb_box halves[2];
    hb_halve_parts(p->x, p->z, parts, halves);
    const hb_box second = cells_of(p, halves[1]);
    const int own_half = hb_box_holds(second, grid->layout.x0, grid->layout.z0);
    outline own;
    hb_front *const f =
        begin_front(b, cells, separator_of(&grid->layout, cells, second), parent, &own);
    hb_sharing *const sharing = &b->spanning->sharings[b->spanning->count++];
    *sharing = hb_sharing_on(comm);
    f->sharing = sharing;
    f->threads = threads_on(grid);
    MPI_Comm half = hb_box_nodes(parts) > 2
                        ? part_of(comm, hb_box_nodes(halves[own_half]) > 1, own_half)
                        : MPI_COMM_NULL;
    free_room below = room_below(*room);
    f->halves[0] = dissect_ranks(b, halves[own_half], half, &own, &below);
    extend_reach(room, below.reach);
    return end_front(b, f, room);
}

static void free_communicators(void *memory) {
    spanning *const s = memory;
    for (int i = 0; i < s->count; i++)
        MPI_Comm_free(&s->sharings[i].comm);
}

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree) {
    hb_context *const context = grid->context;
    const hb_box block = block_of(&grid->layout);
    *tree = (hb_tree){grid, precision, context->backend->kernels[precision]->dense};
    const size_t fronts = count_fronts(block, threads_on(grid)) + MOST_SPANNING;
    spanning *const s = hb_allocate(context, sizeof *s + fronts * sizeof(hb_front));
    if (!s)
        return HB_NO_MEMORY;
    hb_on_release(context, free_communicators);
    const hb_box all = {0, grid->partition.x.parts, 0, grid->partition.z.parts};
    const bool has_block = hb_box_nodes(block) > 0;
    MPI_Comm holders = hb_box_nodes(all) > 1 ? part_of(context->comm, has_block, 0) : MPI_COMM_NULL;
    free_room room = {.stack = 0};
    if (has_block)
        tree->root = dissect_ranks(&(builder){tree, (hb_front *)(s + 1), s}, all, holders,
                                   &(outline){{{0}}}, &room);
    for (int stack = 0; stack < 2; stack++)
        tree->stack_sizes[stack] = room.reach[stack];
    const hb_factor_place size = tree->factor_size;
    tree->inverses =
        hb_allocate(context, hb_tree_bytes(tree, size.inverse + size.coupling + HB_DENSE_SLACK));
    if (!tree->inverses)
        return HB_NO_MEMORY;
    tree->couplings = tree->inverses + hb_tree_bytes(tree, size.inverse);
    return HB_OK;
}

void hb_visit_root(const hb_tree *tree, hb_visit *visit, void *job) {
    if (!tree->root)
        return;
    if (tree->root->threads == 1) {
        const uint64_t mode = hb_flush_subnormals();
        visit(job, tree->root);
        hb_restore_subnormals(mode);
        return;
    }
#pragma omp parallel num_threads(tree->grid->context->team.threads)
    {
        const uint64_t mode = hb_flush_subnormals();
#pragma omp master
        visit(job, tree->root);
#pragma omp barrier
        hb_restore_subnormals(mode);
    }
}

// Clang 14 crashes on a task that calls through a pointer itself.
static void visit_half(const hb_front *f, int half, hb_visit *visit, void *job) {
    visit(job, f->halves[half]);
}

void hb_visit_halves(const hb_front *f, int first, hb_visit *visit, void *job) {
    if (hb_spans_ranks(f)) {
        visit(job, f->halves[0]);
    } else if (f->threads == 1) {
        visit(job, f->halves[first]);
        visit(job, f->halves[1 - first]);
    } else {
#pragma omp taskgroup // a taskwait would also wait for the second halves of the fronts above
        {
#pragma omp task
            visit_half(f, 1, visit, job);
            visit_half(f, 0, visit, job);
        }
    }
}
