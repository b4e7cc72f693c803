// Nested dissection of a 3D grid by oblique planes.
//
// A 7-point stencil cannot step across a plane x + y + z = c, whatever the signs of its terms. Such
// a plane has 1 / sqrt(3) as many nodes for its area as one across an axis, and the work of
// factorising goes with the cube of that. In all it comes to a third of the straight cuts' work.
#include "solver/direct/oblique_ordering.h"

#include <math.h>
#include <stddef.h>

enum { SMALLEST_SPLIT = 16 };

static const hb_index NORMALS[] = {{{1, 1, 1}}, {{1, 1, -1}}, {{1, -1, 1}}, {{1, -1, -1}}};

// Some nodes of the grid, by their numbers.
typedef struct {
    int *nodes;
    int count;
} part;

typedef struct {
    hb_index normal;
    int64_t at;
    double cost;
} cut;

// Which plane of that normal a node lies on.
static inline int64_t plane_of(hb_index grid, hb_index normal, int node) {
    const unsigned row = (unsigned)node / (unsigned)grid.x;
    const unsigned z = row / (unsigned)grid.y;
    return normal.x * (node - row * grid.x) + normal.y * (row - z * grid.y) + normal.z * z;
}

// Improves on the best cut so far, which is the smallest for how evenly it divides the part. Cuts
// keep to one colour of the chessboard, so that the other can go first with little fill. `sizes`
// has room for a count on each of the grid's planes.
static cut better_cut(hb_index grid, part p, hb_index normal, int *sizes, cut best) {
    int64_t first = INT64_MAX;
    int64_t last = INT64_MIN;
    for (int i = 0; i < p.count; i++) {
        first = hb_min(first, plane_of(grid, normal, p.nodes[i]));
        last = hb_max(last, plane_of(grid, normal, p.nodes[i]));
    }
    for (int64_t at = first; at <= last; at++)
        sizes[at - first] = 0;
    for (int i = 0; i < p.count; i++)
        sizes[plane_of(grid, normal, p.nodes[i]) - first]++;
    double before = sizes[0];
    for (int64_t at = first + 1; at < last; at++) {
        const double size = sizes[at - first];
        const double cost = size / (before * (p.count - before - size));
        if (at % 2 == 0 && cost < best.cost)
            best = (cut){normal, at, cost};
        before += size;
    }
    return best;
}

// Moves the nodes that pass a test to the front of a part, and returns them. The part keeps the
// rest.
static part take_nodes(hb_index grid, part *p, cut c, bool (*passes)(int64_t plane, int64_t at)) {
    part taken = {p->nodes, 0};
    for (int i = 0; i < p->count; i++) {
        const int node = p->nodes[i];
        if (passes(plane_of(grid, c.normal, node), c.at)) {
            p->nodes[i] = p->nodes[taken.count];
            p->nodes[taken.count++] = node;
        }
    }
    *p = (part){p->nodes + taken.count, p->count - taken.count};
    return taken;
}

static bool is_before(int64_t plane, int64_t at) {
    return plane < at;
}

static bool is_after(int64_t plane, int64_t at) {
    return plane > at;
}

static bool is_of_other_colour(int64_t plane, int64_t at) {
    return (plane - at) % 2 != 0;
}

// Puts a part's nodes in the order of their elimination: both halves, then the separator.
static void order_part(hb_index grid, part p, int *sizes) {
    cut best = {NORMALS[0], 0, INFINITY};
    for (size_t i = 0; p.count > SMALLEST_SPLIT && i < sizeof NORMALS / sizeof *NORMALS; i++)
        best = better_cut(grid, p, NORMALS[i], sizes, best);
    if (isinf(best.cost)) {
        take_nodes(grid, &p, best, is_of_other_colour);
        return;
    }
    order_part(grid, take_nodes(grid, &p, best, is_before), sizes);
    order_part(grid, take_nodes(grid, &p, best, is_after), sizes);
}

void hb_order_oblique(hb_index grid, int *position, int *work) {
    const int count = (int)hb_nodes(grid);
    for (int i = 0; i < count; i++)
        work[i] = i;
    order_part(grid, (part){work, count}, position); // which is free until the end
    for (int i = 0; i < count; i++)
        position[work[i]] = i + 1;
}
