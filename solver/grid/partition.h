// The Cartesian decomposition of a grid into one block per rank.
#ifndef HB_GRID_PARTITION_H
#define HB_GRID_PARTITION_H

#include "kernels/field.h"
#include "solver/support/status.h"

// An axis of `nodes` nodes was cut evenly into `parts`, and has since been coarsened `halvings`
// times. Part i belongs to the ranks whose coordinate on this axis is i * step.
typedef struct {
    int64_t nodes;
    int parts, halvings, step;
} hb_axis;

// Every rank can work out every block, so nothing here grows with the number of ranks.
typedef struct {
    hb_axis x, z;
    hb_axis ranks_x, ranks_z; // as they were first cut, with a part for each coordinate of a rank
} hb_partition;

// The decomposition with the shortest halos.
hb_status hb_partition_create(int64_t nx, int64_t nz, int ranks, hb_partition *partition,
                              hb_message *message);

// Each rank keeps the nodes with even indices.
hb_partition hb_partition_coarsen(hb_partition fine);

// The same grid on as many of its ranks as can have `least_nodes` each.
hb_partition hb_partition_gather(hb_partition current, int64_t least_nodes);

// The first node of a part; for part == parts, the length of the axis.
int64_t hb_cut(hb_axis axis, int part);

// The part that holds a node; nodes beyond the ends count to the outer parts.
int hb_part_of(hb_axis axis, int64_t node);

// Splits a box of several parts across its longer side.
void hb_halve_parts(hb_axis x, hb_axis z, hb_box parts, hb_box halves[2]);

// Ranks are numbered half by half. So those of one node get a compact piece of the grid, whatever
// their number, and most messages stay within it.
int hb_partition_rank(const hb_partition *partition, int part_x, int part_z);

// Empty for a rank that has no block.
hb_box hb_partition_block(const hb_partition *partition, int rank);

#endif
