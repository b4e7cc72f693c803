// The compact stencil at one node, from its definition.
#include "kernels/operator.h"

hb_row_entries hb_compact_row(const hb_operator *a, int64_t x, int64_t z) {
    const hb_field *const along_x = &a->profiles[HB_X]->values;
    const hb_field *const along_z = &a->profiles[HB_Z]->values;
    const double complex stretch_x = hb_get(along_x, x, HB_STRETCH);
    const double complex stretch_z = hb_get(along_z, z, HB_STRETCH);
    const double damping = creal(hb_get(along_x, x, HB_DAMPING) + hb_get(along_z, z, HB_DAMPING));
    const double complex mass = hb_get(a->mass, x, z);
    hb_row_entries row = {0};
    row.at[1][1] = -stretch_x * stretch_z * (mass + hb_complex(0, damping * creal(mass)));
    for (int64_t j = 0; j < 2; j++) { // the edges before the node, then those after it
        const double complex edge_x = stretch_z * hb_get(along_x, x + j, HB_FLUX);
        const double complex edge_z = stretch_x * hb_get(along_z, z + j, HB_FLUX);
        row.at[1][1] += edge_x + edge_z;
        row.at[1][2 * j] -= edge_x;
        row.at[2 * j][1] -= edge_z;
        for (int64_t i = 0; i < 2; i++) {
            const double complex cell = creal(hb_get(a->cross, x + i, z + j)) *
                                        hb_get(along_x, x + i, HB_FLUX) *
                                        hb_get(along_z, z + j, HB_FLUX);
            row.at[1][1] -= cell;
            row.at[1][2 * i] += cell;
            row.at[2 * j][1] += cell;
            row.at[2 * j][2 * i] -= cell;
        }
    }
    return row;
}
