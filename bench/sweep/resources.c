// What a campaign's runs may use, and how a run's ranks lie on the nodes.
#include "bench/sweep/resources.h"

#include <math.h>

// 0 if they are too few.
static int nodes_among(const int *each_node, const planned_run *run) {
    int nodes = 0;
    int left = run->ranks;
    for (const int *cores = each_node; *cores && left > 0; cores++) {
        nodes += *cores >= run_threads(run);
        left -= *cores / run_threads(run);
    }
    return left > 0 ? 0 : nodes;
}

rank_layout layout_of(const planned_run *run, const resources *limits) {
    int most = (int)hb_max(limits->node_cores / run_threads(run), 1);
    if (limits->most_node_ranks)
        most = (int)hb_min(most, limits->most_node_ranks);
    int nodes = isfinite(limits->cores) ? (run->ranks - 1) / most + 1 : 1;
    if (limits->each_node)
        nodes = (int)hb_max(nodes_among(limits->each_node, run), 1);
    return (rank_layout){nodes, (run->ranks - 1) / nodes + 1};
}

const char *want_of_cores(const planned_run *run, const resources *limits) {
    const int nodes = layout_of(run, limits).nodes;
    if (!isfinite(limits->cores))
        return NULL;
    if (run_cores(run) > limits->cores)
        return format("it needs %d cores, and there are %.0f", run_cores(run), limits->cores);
    if (run_threads(run) > limits->node_cores)
        return format("its threads need more cores than a node's %d", limits->node_cores);
    if (limits->each_node)
        return nodes_among(limits->each_node, run) ? NULL : "its ranks do not fit the nodes' cores";
    if ((double)nodes * limits->node_cores > limits->cores)
        return format("it needs %d nodes, and there are %.0f", nodes,
                      limits->cores / limits->node_cores);
    if (nodes < limits->least_nodes)
        return format("it needs %d nodes, and the partition gives no fewer than %d", nodes,
                      limits->least_nodes);
    return NULL;
}
