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
    const hb_axis x = {nx, px, 0, 1};
    const hb_axis z = {nz, ranks / px, 0, 1};
    *partition = (hb_partition){x, z, x, z};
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

void hb_halve_parts(hb_axis x, hb_axis z, hb_box parts, hb_box halves[2]) {
    const int64_t along_x = parts.x1 - parts.x0;
    const int64_t along_z = parts.z1 - parts.z0;
    const bool wide =
        along_x * z.parts * (x.nodes << z.halvings) > along_z * x.parts * (z.nodes << x.halvings);
    halves[0] = halves[1] = parts;
    if (along_z == 1 || (wide && along_x > 1))
        halves[0].x1 = halves[1].x0 = parts.x0 + along_x / 2;
    else
        halves[0].z1 = halves[1].z0 = parts.z0 + along_z / 2;
}

int hb_partition_rank(const hb_partition *partition, int part_x, int part_z) {
    const hb_partition *const p = partition;
    hb_box box = {0, p->ranks_x.parts, 0, p->ranks_z.parts};
    int64_t rank = 0;
    while (hb_box_nodes(box) > 1) {
        hb_box halves[2];
        hb_halve_parts(p->ranks_x, p->ranks_z, box, halves);
        const bool second =
            hb_box_holds(halves[1], (int64_t)part_x * p->x.step, (int64_t)part_z * p->z.step);
        rank += second ? hb_box_nodes(halves[0]) : 0;
        box = halves[second];
    }
    return (int)rank;
}

hb_box hb_partition_block(const hb_partition *partition, int rank) {
    const hb_partition *const p = partition;
    hb_box box = {0, p->ranks_x.parts, 0, p->ranks_z.parts};
    for (int64_t before = rank; hb_box_nodes(box) > 1;) {
        hb_box halves[2];
        hb_halve_parts(p->ranks_x, p->ranks_z, box, halves);
        const bool second = before >= hb_box_nodes(halves[0]);
        before -= second ? hb_box_nodes(halves[0]) : 0;
        box = halves[second];
    }
    if (box.x0 % p->x.step != 0 || box.z0 % p->z.step != 0)
        return (hb_box){0};
    const int x = (int)box.x0 / p->x.step;
    const int z = (int)box.z0 / p->z.step;
    return (hb_box){hb_cut(p->x, x), hb_cut(p->x, x + 1), hb_cut(p->z, z), hb_cut(p->z, z + 1)};
}
