// The Cartesian decomposition of a grid into one block per rank.
#include "solver/grid/partition.h"

#include <inttypes.h>

enum { NARROWEST = HB_HALO };

// The number of ranks along x, or 0 if the blocks would be too narrow.
static int best_ranks_x(int64_t nx, int64_t nz, int ranks) {
    int best = 0;
    int64_t shortest = INT64_MAX;
    for (int px = 1; px <= ranks; px++) {
        const int pz = ranks / px;
        if (px * pz != ranks || nx / px < NARROWEST || nz / pz < NARROWEST)
            continue;
        const int64_t length = (px - 1) * nz + (pz - 1) * nx;
        if (length < shortest) {
            shortest = length;
            best = px;
        }
    }
    return best;
}

hb_status hb_partition_create(int64_t nx, int64_t nz, int ranks, hb_partition *partition,
                              hb_message *message) {
    const int px = best_ranks_x(nx, nz, ranks);
    if (px == 0) {
        int fewer = (int)hb_min(ranks, (nx / NARROWEST) * (nz / NARROWEST));
        while (fewer > 1 && best_ranks_x(nx, nz, fewer) == 0)
            fewer--;
        return HB_REFUSE(message,
                         "%d ranks are too many for a %" PRId64 "x%" PRId64 " grid, as each needs "
                         "at least %dx%d nodes; use %d or a finer grid",
                         ranks, nx, nz, NARROWEST, NARROWEST, fewer);
    }
    *partition = (hb_partition){{nx, px, 0, 1}, {nz, ranks / px, 0, 1}, px};
    return HB_OK;
}

int64_t hb_cut(hb_axis axis, int part) {
    const int64_t spacing = INT64_C(1) << axis.halvings;
    return (axis.nodes * part / axis.parts + spacing - 1) / spacing;
}

int hb_part_of(hb_axis axis, int64_t node) {
    const int64_t original = hb_min(hb_max(node, 0) << axis.halvings, axis.nodes - 1);
    return (int)(((original + 1) * axis.parts - 1) / axis.nodes);
}

hb_partition hb_partition_coarsen(hb_partition fine) {
    fine.x.halvings++;
    fine.z.halvings++;
    return fine;
}

static int64_t block_width(hb_axis axis) {
    return hb_cut(axis, axis.parts) / axis.parts;
}

static hb_axis merge_pairs(hb_axis axis) {
    return (hb_axis){hb_cut(axis, axis.parts), (axis.parts + 1) / 2, 0, 2 * axis.step};
}

hb_partition hb_partition_gather(hb_partition current, int64_t least_nodes) {
    hb_partition p = current;
    while (p.x.parts * p.z.parts > 1) {
        const int64_t nx = block_width(p.x);
        const int64_t nz = block_width(p.z);
        const bool along_x = p.z.parts == 1 || (p.x.parts > 1 && nx <= nz);
        if (nx * nz >= least_nodes && (along_x ? nx : nz) >= NARROWEST)
            break;
        if (along_x)
            p.x = merge_pairs(p.x);
        else
            p.z = merge_pairs(p.z);
    }
    return p;
}

int hb_partition_rank(const hb_partition *partition, int part_x, int part_z) {
    return part_z * partition->z.step * partition->ranks_x + part_x * partition->x.step;
}

hb_box hb_partition_block(const hb_partition *partition, int rank) {
    const int x = rank % partition->ranks_x / partition->x.step;
    const int z = rank / partition->ranks_x / partition->z.step;
    if (hb_partition_rank(partition, x, z) != rank)
        return (hb_box){0};
    return (hb_box){hb_cut(partition->x, x), hb_cut(partition->x, x + 1), hb_cut(partition->z, z),
                    hb_cut(partition->z, z + 1)};
}
