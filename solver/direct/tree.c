// The elimination tree of nested dissection on a regular grid.
#include "solver/direct/tree.h"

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

static outline begin_front(hb_front *f, hb_box cells, hb_box pivots, const outline *parent) {
    *f = (hb_front){.threads = 1, .pivot_count = (int)hb_box_nodes(pivots), .cells = cells};
    const outline own = outline_of(cells, pivots, parent, f->runs);
    for (int side = 0; side < HB_RING_SIDES; side++)
        f->ring_count += f->runs[side].count;
    return own;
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
    const double sweeping = p * p + p * r + r * r / 2;
    const double eliminating = p * p / 6 + p * r / 2 + r * r / 2;
    return sweeping / f->threads < eliminating;
}

// Makes the fronts of a box from f on, and returns the end of them.
static hb_front *dissect_cells(const hb_layout *grid, hb_front *f, hb_box cells,
                               const outline *parent, int threads) {
    if (hb_box_nodes(cells) <= HB_LEAF_CELLS) {
        const outline own = begin_front(f, cells, interior_of(grid, cells), parent);
        index_leaf(f, &own);
        return f + 1;
    }
    hb_box halves[2];
    halve(cells, threads, halves);
    const outline own = begin_front(f, cells, separator_of(grid, cells, halves[1]), parent);
    f->halves[0] = f + 1;
    if (threads == 1) {
        f->halves[1] = dissect_cells(grid, f->halves[0], halves[0], &own, 1);
        return dissect_cells(grid, f->halves[1], halves[1], &own, 1);
    }
    f->threads = threads;
    f->sharing = is_worth_sharing(f) ? &hb_unspread : NULL;
    f->halves[1] = f->halves[0] + count_fronts(halves[0], threads_of_half(threads, 0));
    hb_front *end = NULL;
#pragma omp taskgroup
    {
#pragma omp task shared(own, halves)
        dissect_cells(grid, f->halves[0], halves[0], &own, threads_of_half(threads, 0));
        end = dissect_cells(grid, f->halves[1], halves[1], &own, threads_of_half(threads, 1));
    }
    return end;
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
static void dissect_ranks(const hb_grid *grid, hb_front *f, hb_box parts, MPI_Comm comm,
                          const outline *parent, spanning *s) {
    const hb_partition *const p = &grid->partition;
    const hb_box cells = cells_of(p, parts);
    const int threads = threads_on(grid);
    if (hb_box_nodes(parts) == 1) {
#pragma omp parallel num_threads(grid->context->team.threads) if (threads > 1)
#pragma omp single
        dissect_cells(&grid->layout, f, cells, parent, threads);
        return;
    }
    hb_box halves[2];
    hb_halve_parts(p->x, p->z, parts, halves);
    const hb_box second = cells_of(p, halves[1]);
    const int own_half = hb_box_holds(second, grid->layout.x0, grid->layout.z0);
    const outline own = begin_front(f, cells, separator_of(&grid->layout, cells, second), parent);
    s->sharings[s->count] = hb_sharing_on(comm);
    f->sharing = &s->sharings[s->count++];
    f->threads = threads;
    f->halves[0] = f + 1;
    MPI_Comm half = hb_box_nodes(parts) > 2
                        ? part_of(comm, hb_box_nodes(halves[own_half]) > 1, own_half)
                        : MPI_COMM_NULL;
    dissect_ranks(grid, f->halves[0], halves[own_half], half, &own, s);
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
    if (has_block) {
        tree->root = (hb_front *)(s + 1);
        dissect_ranks(grid, tree->root, all, holders, &(outline){{{0}}}, s);
        hb_tree_place(tree);
    }
    return HB_OK;
}
