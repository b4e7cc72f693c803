// Products with the dense matrices of a direct solver's factors.
//
// They stream from memory once, so they are stored in the kernels' precision and widened on
// the fly: the arithmetic, in double, hides behind the loads.
#ifndef HB_KERNELS_TUNED_DENSE_KERNELS_H
#define HB_KERNELS_TUNED_DENSE_KERNELS_H

#include "kernels/tuned/simd.h"

enum { WIDE_LANES = HB_VECTOR_BYTES / 8, DENSE_GROUP = 4 };

typedef double wide __attribute__((vector_size(HB_VECTOR_BYTES), aligned(8)));
typedef int64_t wide_mask __attribute__((vector_size(HB_VECTOR_BYTES)));

INLINE wide widen(const real *from) {
    wide value = {0};
    for (int lane = 0; lane < WIDE_LANES; lane++)
        value[lane] = from[lane];
    return value;
}

INLINE void dense_columns(const hb_dense *m, int64_t first, int count, hb_array x, hb_array y) {
    const int64_t rows = m->rows;
    const real *const values = (const real *)m->values + 2 * rows * first;
    wide x_re[DENSE_GROUP];
    wide x_im[DENSE_GROUP];
    for (int j = 0; j < count; j++) {
        x_re[j] = x.re[first + j] - (wide){0};
        x_im[j] = x.im[first + j] - (wide){0};
    }
    for (int64_t i = 0; i < rows; i += WIDE_LANES) {
        wide re = *(const wide *)(y.re + i);
        wide im = *(const wide *)(y.im + i);
        for (int j = 0; j < count; j++) {
            const wide a = widen(values + 2 * rows * j + i);
            const wide b = widen(values + 2 * rows * j + rows + i);
            re += a * x_re[j] - b * x_im[j];
            im += a * x_im[j] + b * x_re[j];
        }
        *(wide *)(y.re + i) = re;
        *(wide *)(y.im + i) = im;
    }
}

static void dense(const hb_dense *m, hb_array x, hb_array y) {
    int64_t j = 0;
    for (; j + DENSE_GROUP <= m->columns; j += DENSE_GROUP)
        dense_columns(m, j, DENSE_GROUP, x, y);
    for (; j < m->columns; j++)
        dense_columns(m, j, 1, x, y);
}

INLINE void transposed_columns(const hb_dense *m, int64_t first, int count, hb_array x,
                               hb_array y) {
    const int64_t rows = m->rows;
    const real *const values = (const real *)m->values + 2 * rows * first;
    wide re[DENSE_GROUP] = {0};
    wide im[DENSE_GROUP] = {0};
    wide_mask lanes = {0};
    for (int lane = 0; lane < WIDE_LANES; lane++)
        lanes[lane] = lane;
    for (int64_t i = 0; i < rows; i += WIDE_LANES) {
        wide x_re = *(const wide *)(x.re + i);
        wide x_im = *(const wide *)(x.im + i);
        if (i + WIDE_LANES > rows) { // past its end a column runs into other, finite values
            x_re = (wide)((wide_mask)x_re & (lanes < rows - i));
            x_im = (wide)((wide_mask)x_im & (lanes < rows - i));
        }
        for (int j = 0; j < count; j++) {
            const wide a = widen(values + 2 * rows * j + i);
            const wide b = widen(values + 2 * rows * j + rows + i);
            re[j] = re[j] + a * x_re - b * x_im;
            im[j] = im[j] + a * x_im + b * x_re;
        }
    }
    for (int j = 0; j < count; j++) {
        double sum_re = y.re[first + j];
        double sum_im = y.im[first + j];
        for (int lane = 0; lane < WIDE_LANES; lane++) {
            sum_re += re[j][lane];
            sum_im += im[j][lane];
        }
        y.re[first + j] = sum_re;
        y.im[first + j] = sum_im;
    }
}

static void dense_transposed(const hb_dense *m, hb_array x, hb_array y) {
    int64_t j = 0;
    for (; j + DENSE_GROUP <= m->columns; j += DENSE_GROUP)
        transposed_columns(m, j, DENSE_GROUP, x, y);
    for (; j < m->columns; j++)
        transposed_columns(m, j, 1, x, y);
}

#endif
