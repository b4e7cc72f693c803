// The elimination tree of nested dissection on a regular grid.
//
// Cell (x, z) lies north-west of node (x, z), and holds that node's entries. A front stands for a
// box of cells. Its ring is the nodes that it shares with other boxes; its pivots are the nodes
// that no other box touches and that its two halves have not yet eliminated. The box of all cells
// is halved first between ranks, then within each rank's block.
//
// A front lists its nodes in the order of their elimination, so pivots come first. Each side of its
// ring is then one run of its parent's nodes, and a lower triangle lands in a lower triangle.
#ifndef HB_DIRECT_TREE_H
#define HB_DIRECT_TREE_H

#include "solver/direct/direct.h"

enum {
    HB_LEAF_CELLS = 24,
    HB_RING_SIDES = 4,
    HB_PANEL = HB_LARGEST_INVERSE, // pivots that are eliminated together
    HB_NO_RANK = -1
};

typedef struct {
    int in_parent, count;
} hb_run;

// Places in a workspace, or in the factors, counted in complex values. A front needs its place only
// while its halves or its parent are at work. So the tree's levels use two stacks in turn, and a
// front's place serves its quarters before and after.
typedef struct {
    int64_t matrix, vector;
} hb_work_place;

typedef struct {
    int64_t inverse, coupling, pivot;
} hb_factor_place;

typedef struct hb_front hb_front;

struct hb_front {
    const hb_front *halves[2]; // NULL in a leaf or a stub
    int pivot_count, ring_count;
    hb_run runs[HB_RING_SIDES];
    int peer;     // in a stub, the rank whose box it stands for
    bool forks;   // whether its halves go to different threads
    bool merges;  // whether its second half is a stub
    hb_box cells; // global
    int stack;
    hb_work_place work; // on that stack
    hb_factor_place factors;
    uint8_t indices[2 * (HB_LEAF_CELLS + 1)]; // of a leaf's nodes; see hb_leaf_index
};

// This rank's part: the subtree of its block, and above that the fronts at which it takes over
// another rank's box.
typedef struct {
    const hb_grid *grid;
    hb_precision precision;
    const hb_dense_kernels *kernels;
    const hb_front *subtree, *top; // NULL on a rank without a block
    int parent_rank;               // that takes over the top
    hb_work_place stack_sizes[2];
    hb_factor_place factor_size;
    char *inverses, *couplings;
} hb_tree;

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree);

// The levels of a rank's subtree whose halves go to different threads.
int hb_fork_depth(int threads);

// Computes every front's factors.
hb_status hb_tree_factorise(const hb_tree *tree, const hb_matrix *matrix);

static inline int hb_front_size(const hb_front *f) {
    return f->pivot_count + f->ring_count;
}

static inline hb_work_place hb_work_place_of(const hb_tree *tree, const hb_front *f) {
    const hb_work_place base = f->stack ? tree->stack_sizes[0] : (hb_work_place){0};
    return (hb_work_place){base.matrix + f->work.matrix, base.vector + f->work.vector};
}

// A global node's index in the front.
static inline int hb_leaf_index(const hb_front *leaf, int64_t x, int64_t z) {
    const hb_box c = leaf->cells;
    return leaf->indices[(z - c.z0 + 1) * (c.x1 - c.x0 + 1) + x - c.x0 + 1];
}

// Values that hold `rows` and their slack: an odd number of cache lines, so that columns spread
// over the cache.
static inline int64_t hb_column_room(int64_t rows) {
    return (hb_round_up(rows + HB_DENSE_SLACK - 1, HB_DENSE_SLACK) / HB_DENSE_SLACK | 1) *
           HB_DENSE_SLACK;
}

static inline int hb_panel_width(const hb_front *f, int first) {
    return (int)hb_min(HB_PANEL, f->pivot_count - first);
}

static inline size_t hb_tree_bytes(const hb_tree *tree, int64_t values) {
    return 2 * (size_t)values * hb_real_bytes(tree->precision);
}

// With [P C'; C R] left of the front's matrix when a panel's turn comes: P^-1 and -C P^-1.
typedef struct {
    hb_dense inverse, coupling;
} hb_panel;

// `first` is a multiple of HB_PANEL.
static inline hb_panel hb_panel_at(const hb_tree *tree, const hb_front *f, int first) {
    const int64_t width = hb_panel_width(f, first);
    const int64_t below = hb_front_size(f) - first - width;
    const int64_t earlier_inverses = (int64_t)first * HB_PANEL;
    const int64_t earlier_couplings = (int64_t)first * (hb_front_size(f) - (first + HB_PANEL) / 2);
    return (hb_panel){
        hb_dense_on(tree->inverses + hb_tree_bytes(tree, f->factors.inverse + earlier_inverses),
                    tree->precision, width, width, width),
        hb_dense_on(tree->couplings + hb_tree_bytes(tree, f->factors.coupling + earlier_couplings),
                    tree->precision, below, width, below)};
}

typedef void hb_visit(void *job, const hb_front *f);

// Visits a front's halves, on two threads if it forks, and else starting with half number `first`.
void hb_visit_halves(const hb_tree *tree, const hb_front *f, int first, hb_visit *visit, void *job);

// Sends a matrix from hb_dense_on, or a part of one, to another rank, or receives it from there.
void hb_pass_dense(MPI_Comm comm, const hb_dense *m, int peer, bool sending);

#endif
