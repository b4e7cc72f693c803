// The elimination tree of nested dissection on a regular grid.
#include "solver/direct/tree.h"

// A front's nodes, in order: its pivots, then the sides of its border. Any box may be empty.
typedef struct {
    hb_box parts[1 + HB_BORDER_SIDES];
} outline;

// The distributions of the fronts that span ranks, whose communicators are to be freed.
enum { MOST_SPANNING = 64 };

typedef struct {
    int count;
    hb_distribution distributions[MOST_SPANNING];
} spanning;

// The nodes that only these cells touch.
static hb_box interior_of(const hb_layout *grid, hb_box cells) {
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        cells.end.at[axis] -= cells.end.at[axis] < grid->global.at[axis];
    return cells;
}

// The line or the plane between the halves, of which the second is given.
static hb_box separator_of(const hb_layout *grid, hb_box cells, hb_box second) {
    hb_axis axis = HB_X;
    while (second.begin.at[axis] == cells.begin.at[axis])
        axis++;
    const int64_t cut = second.begin.at[axis];
    return hb_box_slice(interior_of(grid, cells), axis, cut - 1, cut);
}

// The nodes of a piece of a line or a plane, which has `before` others before it in a front.
static hb_runs runs_of(hb_box piece, hb_box whole, int64_t before) {
    const hb_index size = hb_box_size(piece);
    const hb_index all = hb_box_size(whole);
    const hb_axis along =
        all.x > 1 ? HB_X : HB_Y; // the first axis on which the whole may be longer
    const int64_t nodes = hb_nodes(size);
    const int64_t length = size.at[along] == all.at[along] ? nodes : size.at[along];
    return (hb_runs){(int)(before + hb_box_place(whole, piece.begin)), (int)length,
                     (int)(nodes / length), (int)all.at[along]};
}

// A front's border is what its cells touch of its parent.
static outline begin_front(hb_front *f, hb_box cells, hb_box pivots, const outline *parent) {
    *f = (hb_front){.threads = 1, .pivot_count = (int)hb_box_nodes(pivots), .cells = cells};
    outline own = {{pivots}};
    const hb_box touched = hb_nodes_of_cells(cells);
    int64_t before = 0;
    for (int i = 0, side = 0; i <= HB_BORDER_SIDES; i++) {
        const hb_box piece = hb_box_overlap(parent->parts[i], touched);
        if (hb_box_nodes(piece) > 0) {
            f->sides[side] = runs_of(piece, parent->parts[i], before);
            f->border_count += (int)hb_box_nodes(piece);
            own.parts[++side] = piece;
        }
        before += hb_box_nodes(parent->parts[i]);
    }
    return own;
}

static void index_leaf(hb_front *leaf, const outline *own) {
    const hb_box touched = hb_nodes_of_cells(leaf->cells);
    uint8_t index = 0;
    for (const hb_box *part = own->parts; part <= own->parts + HB_BORDER_SIDES; part++)
        for (hb_index node = part->begin; hb_box_holds(*part, node);
             node = hb_box_next(*part, node))
            leaf->indices[hb_box_place(touched, node)] = index++;
}

// Cuts across the longest side, so that each half has cells for its share of the threads.
static void halve(hb_box whole, int threads, hb_box halves[2]) {
    const int shares = (int)hb_max(threads, 2);
    const hb_index size = hb_box_size(whole);
    hb_axis axis = HB_Z;
    while (size.at[axis] < hb_longest_side(size))
        axis--;
    halves[0] = halves[1] = whole;
    halves[0].end.at[axis] = halves[1].begin.at[axis] =
        whole.begin.at[axis] + size.at[axis] * (shares / 2) / shares;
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

// A shared front's Gauss-Jordan elimination takes more products than Gaussian elimination does: at
// the root, six times as many.
static bool is_worth_sharing(const hb_front *f) {
    const double p = f->pivot_count;
    const double r = f->border_count;
    const double gauss_jordan = p * p + p * r + r * r / 2;
    const double gauss = p * p / 6 + p * r / 2 + r * r / 2;
    return gauss_jordan / f->threads < gauss;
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
    f->children[0] = f + 1;
    if (threads == 1) {
        f->children[1] = dissect_cells(grid, f->children[0], halves[0], &own, 1);
        return dissect_cells(grid, f->children[1], halves[1], &own, 1);
    }
    f->threads = threads;
    f->distribution = is_worth_sharing(f) ? &hb_on_one_rank : NULL;
    f->children[1] = f->children[0] + count_fronts(halves[0], threads_of_half(threads, 0));
    hb_front *end = NULL;
#pragma omp taskgroup
    {
#pragma omp task shared(own, halves)
        dissect_cells(grid, f->children[0], halves[0], &own, threads_of_half(threads, 0));
        end = dissect_cells(grid, f->children[1], halves[1], &own, threads_of_half(threads, 1));
    }
    return end;
}

static int threads_on(const hb_grid *grid) {
    enum { FEWEST_CELLS = 512 }; // for each thread
    const int64_t cells = hb_nodes(grid->layout.size);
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
    const hb_box cells = hb_nodes_of_parts(p, parts);
    const int threads = threads_on(grid);
    if (hb_box_nodes(parts) == 1) {
#pragma omp parallel num_threads(grid->context->team.threads) if (threads > 1)
#pragma omp single
        dissect_cells(&grid->layout, f, cells, parent, threads);
        return;
    }
    hb_box halves[2];
    hb_halve_parts(p->axes, parts, halves);
    const hb_box second = hb_nodes_of_parts(p, halves[1]);
    const int own_half = hb_box_holds(second, grid->layout.origin);
    const outline own = begin_front(f, cells, separator_of(&grid->layout, cells, second), parent);
    s->distributions[s->count] = hb_distribution_on(comm);
    f->distribution = &s->distributions[s->count++];
    f->threads = threads;
    f->children[0] = f + 1;
    MPI_Comm half = hb_box_nodes(parts) > 2
                        ? part_of(comm, hb_box_nodes(halves[own_half]) > 1, own_half)
                        : MPI_COMM_NULL;
    dissect_ranks(grid, f->children[0], halves[own_half], half, &own, s);
}

static void free_communicators(void *memory) {
    spanning *const s = memory;
    for (int i = 0; i < s->count; i++)
        MPI_Comm_free(&s->distributions[i].comm);
}

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree) {
    hb_context *const context = grid->context;
    const hb_box block = hb_global_block(&grid->layout);
    *tree = (hb_tree){grid, precision, context->backend->kernels[precision]->dense};
    const size_t fronts = count_fronts(block, threads_on(grid)) + MOST_SPANNING;
    spanning *const s = hb_allocate(context, sizeof *s + fronts * sizeof(hb_front));
    if (!s)
        return HB_NO_MEMORY;
    hb_on_release(context, free_communicators);
    const hb_box all = hb_partition_parts(&grid->partition);
    const bool has_block = hb_box_nodes(block) > 0;
    MPI_Comm holders = hb_box_nodes(all) > 1 ? part_of(context->comm, has_block, 0) : MPI_COMM_NULL;
    if (has_block) {
        tree->root = (hb_front *)(s + 1);
        dissect_ranks(grid, tree->root, all, holders, &(outline){0}, s);
    }
    return HB_OK;
}
