// The elimination tree of nested dissection on a regular grid.
#include "solver/direct/tree.h"

// A front's nodes, in order: its pivots, then the sides of its ring. Any box may be empty.
typedef struct {
    hb_box parts[1 + HB_RING_SIDES];
} outline;

typedef struct {
    hb_tree *tree;
    hb_front *next;
} builder;

// What is free of the two stacks, and the one that the next front takes from.
typedef struct {
    hb_work_place tops[2];
    int stack;
} free_room;

static free_room room_below(free_room room) {
    room.stack = 1 - room.stack;
    return room;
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

// The front takes its part of the workspace at *room, and moves that on.
static hb_front *begin_front(builder *b, hb_box cells, hb_box pivots, const outline *parent,
                             outline *own, free_room *room) {
    hb_front *const f = b->next++;
    *f = (hb_front){.pivot_count = (int)hb_box_nodes(pivots),
                    .peer = HB_NO_RANK,
                    .cells = cells,
                    .stack = room->stack,
                    .work = room->tops[room->stack]};
    *own = outline_of(cells, pivots, parent, f->runs);
    for (int side = 0; side < HB_RING_SIDES; side++)
        f->ring_count += f->runs[side].count;
    const int64_t size = hb_front_size(f);
    hb_work_place *const top = &room->tops[room->stack];
    top->matrix += hb_column_room(size) * (size + INT64_C(2) * hb_panel_width(f, 0));
    top->vector += hb_round_up(size + HB_DENSE_SLACK, HB_DENSE_SLACK);
    hb_work_place *const most = &b->tree->stack_sizes[room->stack];
    *most = (hb_work_place){hb_max(most->matrix, top->matrix), hb_max(most->vector, top->vector)};
    return f;
}

// The factors lie in the order that they are computed.
static const hb_front *end_front(const builder *b, hb_front *f) {
    hb_factor_place *const used = &b->tree->factor_size;
    f->factors = *used;
    for (int first = 0; first < f->pivot_count; first += HB_PANEL) {
        const int64_t width = hb_panel_width(f, first);
        used->inverse += width * width;
        used->coupling += width * (hb_front_size(f) - first - width);
    }
    used->pivot += f->pivot_count;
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

static void halve(hb_box whole, bool across, hb_box halves[2]) {
    halves[0] = halves[1] = whole;
    if (across)
        halves[0].x1 = halves[1].x0 = (whole.x0 + whole.x1) / 2;
    else
        halves[0].z1 = halves[1].z0 = (whole.z0 + whole.z1) / 2;
}

static bool is_wide(hb_box box) {
    return box.x1 - box.x0 > box.z1 - box.z0;
}

static size_t count_fronts(hb_box cells) {
    if (hb_box_nodes(cells) <= HB_LEAF_CELLS)
        return 1;
    hb_box halves[2];
    halve(cells, is_wide(cells), halves);
    return 1 + count_fronts(halves[0]) + count_fronts(halves[1]);
}

static const hb_front *dissect_cells(builder *b, hb_box cells, const outline *parent, int forks,
                                     free_room *room) {
    const hb_layout *const grid = &b->tree->grid->layout;
    outline own;
    if (hb_box_nodes(cells) <= HB_LEAF_CELLS) {
        hb_front *const leaf = begin_front(b, cells, interior_of(grid, cells), parent, &own, room);
        index_leaf(leaf, &own);
        return end_front(b, leaf);
    }
    hb_box halves[2];
    halve(cells, is_wide(cells), halves);
    free_room below = room_below(*room);
    hb_front *const f =
        begin_front(b, cells, separator_of(grid, cells, halves[1]), parent, &own, room);
    f->forks = forks > 0;
    f->halves[0] = dissect_cells(b, halves[0], &own, forks - 1, &below);
    for (int stack = 0; f->forks && stack < 2; stack++) // clear of all that the first half uses
        below.tops[stack] = b->tree->stack_sizes[stack];
    f->halves[1] = dissect_cells(b, halves[1], &own, forks - 1, &below);
    return end_front(b, f);
}

static hb_box cells_of(const hb_partition *p, hb_box parts) {
    return (hb_box){hb_cut(p->x, (int)parts.x0), hb_cut(p->x, (int)parts.x1),
                    hb_cut(p->z, (int)parts.z0), hb_cut(p->z, (int)parts.z1)};
}

static int first_rank(const hb_partition *p, hb_box parts) {
    return hb_partition_rank(p, (int)parts.x0, (int)parts.z0);
}

int hb_fork_depth(int threads) {
    int depth = 0;
    while (1 << depth < threads)
        depth++;
    return 1 << depth == threads ? depth : depth + 2; // smaller tasks, to even out
}

// Follows this rank down a box of blocks. Returns its last front within them.
static const hb_front *dissect_ranks(builder *b, hb_box parts, const outline *parent,
                                     free_room *room) {
    hb_tree *const tree = b->tree;
    const hb_grid *const grid = tree->grid;
    const hb_partition *const p = &grid->partition;
    const hb_box cells = cells_of(p, parts);
    if (hb_box_nodes(parts) == 1) {
        const int threads =
            hb_box_nodes(cells) < HB_THREADED_NODES ? 1 : grid->context->team.threads;
        return tree->subtree = dissect_cells(b, cells, parent, hb_fork_depth(threads), room);
    }
    hb_box halves[2];
    halve(parts, parts.z1 - parts.z0 == 1 || (is_wide(cells) && parts.x1 - parts.x0 > 1), halves);
    const hb_box far = cells_of(p, halves[1]);
    const hb_box pivots = separator_of(&grid->layout, cells, far);
    const int rank = grid->context->rank;
    outline own;
    if (rank != first_rank(p, parts)) {
        const bool in_second = grid->layout.x0 >= far.x0 && grid->layout.z0 >= far.z0;
        if (rank == first_rank(p, halves[1]))
            tree->parent_rank = first_rank(p, parts);
        own = outline_of(cells, pivots, parent, (hb_run[HB_RING_SIDES]){{0}});
        return dissect_ranks(b, halves[in_second], &own, room);
    }
    free_room below = room_below(*room);
    hb_front *const f = begin_front(b, cells, pivots, parent, &own, room);
    f->merges = true;
    f->halves[0] = dissect_ranks(b, halves[0], &own, &below);
    hb_front *const stub = begin_front(b, far, (hb_box){0}, &own, &(outline){{{0}}}, &below);
    stub->peer = first_rank(p, halves[1]);
    f->halves[1] = stub;
    return end_front(b, f);
}

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree) {
    enum { MOST_MERGES = 64 };
    hb_context *const context = grid->context;
    const hb_layout *const g = &grid->layout;
    *tree = (hb_tree){grid, precision, context->backend->kernels[precision]->dense,
                      .parent_rank = HB_NO_RANK};
    const size_t fronts = count_fronts((hb_box){g->x0, g->x0 + g->nx, g->z0, g->z0 + g->nz}) +
                          (size_t)2 * MOST_MERGES;
    builder b = {tree, hb_allocate(context, fronts * sizeof(hb_front))};
    if (!b.next)
        return HB_NO_MEMORY;
    const hb_box all = {0, grid->partition.x.parts, 0, grid->partition.z.parts};
    if (g->nx > 0)
        tree->top = dissect_ranks(&b, all, &(outline){{{0}}}, &(free_room){.stack = 0});
    const hb_factor_place size = tree->factor_size;
    tree->inverses =
        hb_allocate(context, hb_tree_bytes(tree, size.inverse + size.coupling + HB_DENSE_SLACK));
    if (!tree->inverses)
        return HB_NO_MEMORY;
    tree->couplings = tree->inverses + hb_tree_bytes(tree, size.inverse);
    return HB_OK;
}

static void visit_half(const hb_front *f, int half, hb_visit *visit, void *job) {
    visit(job, f->halves[half]);
}

// Clang 14 crashes on a task that calls through a pointer itself.
static void fork_halves(const hb_front *f, hb_visit *visit, void *job) {
#pragma omp task
    visit_half(f, 1, visit, job);
    visit_half(f, 0, visit, job);
#pragma omp taskwait
}

void hb_visit_halves(const hb_tree *tree, const hb_front *f, int first, hb_visit *visit,
                     void *job) {
    if (!f->forks) {
        visit(job, f->halves[first]);
        visit(job, f->halves[1 - first]);
    } else if (f != tree->subtree) {
        fork_halves(f, visit, job);
    } else {
#pragma omp parallel num_threads(tree->grid->context->team.threads)
        {
            const uint64_t mode = hb_flush_subnormals();
#pragma omp master
            fork_halves(f, visit, job);
#pragma omp barrier
            hb_restore_subnormals(mode);
        }
    }
}

void hb_pass_dense(MPI_Comm comm, const hb_dense *m, int peer, bool sending) {
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_vector(2 * (int)m->columns, (int)m->rows, (int)(m->pitch / 2),
                    m->precision == HB_SINGLE ? MPI_FLOAT : MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    if (sending)
        MPI_Send(m->re, 1, type, peer, 0, comm);
    else
        MPI_Recv(m->re, 1, type, peer, 0, comm, MPI_STATUS_IGNORE);
    MPI_Type_free(&type);
}
