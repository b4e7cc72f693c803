// The geometric nested-dissection ordering of a grid.
#include "solver/direct/ordering.h"

#include "kernels/field.h"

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

void hb_dissection_order(int64_t nx, int64_t nz, int *position) {
    number_box((hb_box){0, nx, 0, nz}, nx, position, 1);
}
