// Geometric nested-dissection orderings of a grid.
#include "solver/direct/ordering.h"

#include "kernels/field.h"

#include <math.h>

enum { SMALLEST_SPLIT = 16 };

// Numbers both halves of a box, then the line between them. Returns the next number.
static int number_box(hb_box box, int64_t nx, int *position, int next) {
    hb_box line = box;
    if (hb_box_nodes(box) > SMALLEST_SPLIT) {
        hb_box first = box;
        hb_box second = box;
        if (box.x1 - box.x0 >= box.z1 - box.z0) {
            first.x1 = line.x0 = (box.x0 + box.x1) / 2;
            second.x0 = line.x1 = line.x0 + 1;
        } else {
            first.z1 = line.z0 = (box.z0 + box.z1) / 2;
            second.z0 = line.z1 = line.z0 + 1;
        }
        next = number_box(second, nx, position, number_box(first, nx, position, next));
    }
    for (int64_t z = line.z0; z < line.z1; z++)
        for (int64_t x = line.x0; x < line.x1; x++)
            position[z * nx + x] = next++;
    return next;
}

void hb_order_straight(hb_size grid, int *position) {
    number_box((hb_box){0, grid.nx, 0, grid.nz}, grid.nx, position, 1);
}

// The nodes of the grid whose x + z lies within the first pair of bounds, and whose x - z lies
// within the second. The bounds are inclusive.
typedef struct {
    int64_t least[2], greatest[2];
} diamond;

typedef struct {
    hb_size grid;
    int *position;
    int next;
} numbering;

static int64_t half_rounded_down(int64_t n) {
    return n >= 0 ? n / 2 : -((1 - n) / 2);
}

// The diamond's nodes on diagonal `at` of one direction have x from *first to *last. Returns their
// number.
static int64_t diagonal_span(hb_size grid, diamond d, int direction, int64_t at, int64_t *first,
                             int64_t *last) {
    const int64_t first_in_grid = direction == 0 ? at - (grid.nz - 1) : at;
    *first = hb_max(hb_max(first_in_grid, 0), half_rounded_down(at + d.least[!direction] + 1));
    *last = hb_min(hb_min(first_in_grid + grid.nz, grid.nx) - 1,
                   half_rounded_down(at + d.greatest[!direction]));
    return hb_max(*last - *first + 1, 0);
}

static int64_t diagonal_length(hb_size grid, diamond d, int direction, int64_t at) {
    return diagonal_span(grid, d, direction, at, &(int64_t){0}, &(int64_t){0});
}

static void number_diagonal(numbering *n, diamond d, int direction, int64_t at) {
    int64_t first = 0;
    int64_t last = 0;
    diagonal_span(n->grid, d, direction, at, &first, &last);
    for (int64_t x = first; x <= last; x++)
        n->position[(direction == 0 ? at - x : x - at) * n->grid.nx + x] = n->next++;
}

typedef struct {
    int direction;
    int64_t at;
    double cost;
} cut;

// The cut that is shortest for how evenly it divides the `nodes`. Gives the nodes before it. Cuts
// keep to one colour of the chessboard, so that the other colour can go first with little fill.
static cut best_cut(hb_size grid, diamond d, int64_t nodes, int64_t *before_best) {
    cut best = {.cost = INFINITY};
    for (int direction = 0; direction < 2; direction++) {
        int64_t before = 0;
        for (int64_t at = d.least[direction]; at <= d.greatest[direction]; at++) {
            const int64_t length = diagonal_length(grid, d, direction, at);
            const int64_t after = nodes - before - length;
            const double cost = (double)length / ((double)before * (double)after);
            if (cost < best.cost && at % 2 == 0) {
                best = (cut){direction, at, cost};
                *before_best = before;
            }
            before += length;
        }
    }
    return best;
}

static void number_diamond(numbering *n, diamond d, int64_t nodes) {
    int64_t before = 0;
    const cut c =
        nodes > SMALLEST_SPLIT ? best_cut(n->grid, d, nodes, &before) : (cut){.cost = INFINITY};
    if (isinf(c.cost)) {
        for (int parity = 1; parity >= 0; parity--)
            for (int64_t at = d.least[0]; at <= d.greatest[0]; at++)
                if (at % 2 == parity)
                    number_diagonal(n, d, 0, at);
        return;
    }
    diamond first = d;
    diamond second = d;
    first.greatest[c.direction] = c.at - 1;
    second.least[c.direction] = c.at + 1;
    number_diamond(n, first, before);
    number_diamond(n, second, nodes - before - diagonal_length(n->grid, d, c.direction, c.at));
    number_diagonal(n, d, c.direction, c.at);
}

void hb_order_diagonal(hb_size grid, int *position) {
    const diamond whole = {{0, 1 - grid.nz}, {grid.nx + grid.nz - 2, grid.nx - 1}};
    number_diamond(&(numbering){grid, position, 1}, whole, grid.nx * grid.nz);
}
