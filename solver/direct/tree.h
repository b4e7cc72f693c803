// The elimination tree of nested dissection on a regular grid.
//
// Cell (x, z) lies north-west of node (x, z), and holds that node's entries. A front stands for a
// box of cells. Its ring is the nodes that it shares with other boxes; its pivots are the nodes
// that no other box touches and that its two halves have not yet eliminated. The box of all cells
// is halved first between ranks, then between a rank's threads, and then down to the leaves.
//
// A front lists its nodes in the order of their elimination, so pivots come first. Each side of its
// ring is then one run of its parent's nodes, and a lower triangle lands in a lower triangle.
//
// A front with several ranks or threads below it is shared among them.
#ifndef HB_DIRECT_TREE_H
#define HB_DIRECT_TREE_H

#include "solver/direct/direct.h"
#include "solver/direct/sharing.h"

enum {
    HB_LEAF_CELLS = 24,
    HB_RING_SIDES = 4,
    HB_PANEL = HB_LARGEST_INVERSE, // pivots that are eliminated together
    HB_SHARED_VECTORS = 3          // of a shared front: its own, and a rank's parts of a product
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
    hb_front *halves[2]; // none in a leaf; between ranks, only the first, which is this rank's
    const hb_sharing *sharing; // NULL if one thread does it all
    int threads;               // of this rank, below it
    int pivot_count, ring_count;
    hb_run runs[HB_RING_SIDES];
    int stack;
    hb_box cells;       // global
    hb_work_place work; // on that stack
    hb_factor_place factors;
    uint8_t indices[2 * (HB_LEAF_CELLS + 1)]; // of a leaf's nodes; see hb_leaf_index
};

// This rank's part: the subtree of its block, and the fronts above that.
typedef struct {
    const hb_grid *grid;
    hb_precision precision;
    const hb_dense_kernels *kernels;
    hb_front *root; // NULL on a rank without a block
    hb_work_place stack_sizes[2];
    hb_factor_place factor_size;
    char *inverses, *couplings;
} hb_tree;

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree);

// Its last step: gives the fronts their places, and the tree its sizes.
void hb_tree_place(hb_tree *tree);

// Allocates and computes every front's factors.
hb_status hb_tree_factorise(hb_tree *tree, const hb_matrix *matrix);

static inline int hb_front_size(const hb_front *f) {
    return f->pivot_count + f->ring_count;
}

static inline bool hb_spans_ranks(const hb_front *f) {
    return f->halves[0] && !f->halves[1];
}

static inline const hb_sharing *hb_sharing_of(const hb_front *f) {
    return f->sharing ? f->sharing : &hb_unspread;
}

// How many of a front's first nodes this rank has the rows of, and the columns.
static inline int hb_own_rows(const hb_front *f, int nodes) {
    return f->sharing ? hb_dealt_before(f->sharing->rows, nodes) : nodes;
}

static inline int hb_own_columns(const hb_front *f, int nodes) {
    return f->sharing ? hb_dealt_before(f->sharing->columns, nodes) : nodes;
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

static inline int64_t hb_vector_room(const hb_front *f) {
    return hb_round_up(hb_front_size(f) + HB_DENSE_SLACK, HB_DENSE_SLACK);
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
    const int64_t earlier_inverses = (int64_t)first * (HB_PANEL + 1);
    const int64_t earlier_couplings = (int64_t)first * (hb_front_size(f) - (first + HB_PANEL) / 2);
    return (hb_panel){
        hb_dense_on(tree->inverses + hb_tree_bytes(tree, f->factors.inverse + earlier_inverses),
                    tree->precision, width, width, width),
        hb_dense_on(tree->couplings + hb_tree_bytes(tree, f->factors.coupling + earlier_couplings),
                    tree->precision, below, width, below)};
}

// A shared front is one panel, so that a solve takes one step there. This rank's part of it has the
// other sign: -P^-1 and C P^-1.
static inline hb_panel hb_shared_panel(const hb_tree *tree, const hb_front *f) {
    const int64_t columns = hb_own_columns(f, f->pivot_count);
    const int64_t above = hb_own_rows(f, f->pivot_count);
    const int64_t below = hb_own_rows(f, hb_front_size(f)) - above;
    return (hb_panel){hb_dense_on(tree->inverses + hb_tree_bytes(tree, f->factors.inverse),
                                  tree->precision, above, columns, above),
                      hb_dense_on(tree->couplings + hb_tree_bytes(tree, f->factors.coupling),
                                  tree->precision, below, columns, below)};
}

typedef void hb_visit(void *job, const hb_front *f);

// Visits the root on the calling thread, with the rest of the team at hand for what is shared.
void hb_visit_root(const hb_tree *tree, hb_visit *visit, void *job);

// Visits a front's halves: at once if they have threads of their own, and else starting with half
// number `first`.
void hb_visit_halves(const hb_front *f, int first, hb_visit *visit, void *job);

#endif
