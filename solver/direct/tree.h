// The elimination tree of nested dissection on a regular grid.
//
// Cell (x, z) lies north-west of node (x, z), and holds that node's entries. A front stands for a
// box of cells. Its ring is the nodes that it shares with other boxes; its pivots are the nodes
// that no other box touches and that its two halves have not yet eliminated. The box of all cells
// is halved first between ranks, then within each rank's block.
#ifndef HB_DIRECT_TREE_H
#define HB_DIRECT_TREE_H

#include "solver/direct/direct.h"

typedef struct hb_front hb_front;

struct hb_front {
    hb_box cells, interior, pivots; // global; the interior is every node but the ring
    int pivot_count, ring_count;
    hb_front *halves[2]; // NULL in a leaf
    int32_t *in_parent;  // each ring node's index in the parent: pivots first, then its ring

    // With the front's matrix [P C'; C R]: P^-1, -C P^-1, and the pivots' part of a solution.
    hb_dense inverse, coupling;
    hb_array saved;
};

enum { HB_TREE_MERGES = 64 };

// This rank's part: the subtree of its block, and above that the fronts at which it takes over
// another rank's box. Those have the earlier front as their first half, and a stub as their second.
typedef struct {
    const hb_grid *grid;
    bool mirrored;     // as the matrix is
    hb_front *subtree; // NULL on a rank without a block
    hb_front *merges[HB_TREE_MERGES];
    int peers[HB_TREE_MERGES]; // the ranks behind their stubs
    int merge_count;
    hb_front *top;   // this rank's last front
    int parent_rank; // that takes it over, or -1
    int task_depth;  // down to which halves go to different threads
} hb_tree;

hb_status hb_tree_create(const hb_grid *grid, hb_precision precision, hb_tree *tree);

// A global node's index in the front.
int hb_front_index(const hb_front *front, int64_t x, int64_t z);

// Computes every front's factors.
hb_status hb_tree_factorise(const hb_tree *tree, const hb_matrix *matrix, hb_precision precision);

#endif
