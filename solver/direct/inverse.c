// How the inverse of a panel is stored.
#include "solver/direct/inverse.h"

#include <float.h>
#include <math.h>

// The change to the matrix, whose entries are about 1, that does no harm in a few places.
static const double HARMLESS = 1e-2;

static double largest_on_diagonal(const hb_dense *m) {
    double largest = 0;
    for (int64_t i = 0; i < m->rows; i++) {
        const double complex value = hb_dense_get(m, i, i);
        const double size = fabs(creal(value)) + fabs(cimag(value));
        largest = size > largest ? size : largest;
    }
    return largest;
}

static bool rounding_harms(const hb_dense *p, const hb_dense *inverse) {
    const double size = largest_on_diagonal(p);
    return FLT_EPSILON * size * size * largest_on_diagonal(inverse) > HARMLESS;
}

void hb_store_inverse(const hb_tree *tree, const hb_front *f, const hb_dense *p,
                      const hb_dense *inverse, const hb_dense *stored) {
    tree->kernels->narrow(inverse, stored);
    if (tree->precision == HB_DOUBLE || !f->halves[0] || !rounding_harms(p, inverse))
        return;
    for (int64_t j = 0; j < stored->columns; j++)
        for (int64_t i = j; i < stored->rows; i++)
            hb_dense_set(stored, j, i + 1,
                         hb_dense_get(inverse, i, j) - hb_dense_get(stored, i, j));
    if (!hb_inverse_is_split(f, stored))
        hb_dense_set(stored, 0, stored->columns, FLT_MIN);
}

void hb_apply_split_inverse(const hb_dense *stored, int64_t width, const hb_dense *x,
                            const hb_dense *y) {
    for (int64_t i = 0; i < stored->rows; i++) {
        double complex entries[HB_PANEL];
        for (int64_t j = 0; j < stored->columns; j++)
            entries[j] = hb_dense_get(stored, hb_max(i, j), hb_min(i, j)) +
                         hb_dense_get(stored, hb_min(i, j), hb_max(i, j) + 1);
        for (int64_t n = 0; n < width; n++) {
            double complex sum = 0;
            for (int64_t j = 0; j < stored->columns; j++)
                sum += entries[j] * hb_dense_get(x, j * width + n, 0);
            hb_dense_set(y, i * width + n, 0, sum);
        }
    }
}
