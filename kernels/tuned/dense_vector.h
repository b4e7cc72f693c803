// Products of a dense matrix with one vector. The matrices are a direct solver's factors, which lie
// in the order that they are used, and stream from memory once.
#ifndef HB_KERNELS_TUNED_DENSE_VECTOR_H
#define HB_KERNELS_TUNED_DENSE_VECTOR_H

#include "kernels/tuned/simd.h"

enum { DENSE_GROUP = 4, DENSE_AHEAD = 4096 / REAL_BYTES };

INLINE row column_of(const hb_dense *m, int64_t j) {
    return (row){(real *)m->re + j * m->pitch, (real *)m->im + j * m->pitch};
}

// The lanes of the vector at i that lie before `end`.
INLINE mask lanes_before(int64_t i, int64_t end) {
    return counting_from(0) < (real)(end - i);
}

INLINE cvec load_and_prefetch(row from, int64_t i, int64_t ahead) {
    __builtin_prefetch(from.re + i + ahead);
    __builtin_prefetch(from.im + i + ahead);
    return cload(from, i);
}

// The last column stands in for those that a group lacks.
INLINE void group_of_columns(const hb_dense *m, int64_t first, row columns[DENSE_GROUP]) {
    for (int j = 0; j < DENSE_GROUP; j++)
        columns[j] = column_of(m, hb_min(first + j, m->columns - 1));
}

static void dense_apply(const hb_dense *m, const hb_dense *x, const hb_dense *y) {
    const int64_t ahead = DENSE_AHEAD;
    const int64_t rows = m->rows;
    const row out = column_of(y, 0);
    for (int64_t first = 0; first < m->columns; first += DENSE_GROUP) {
        row columns[DENSE_GROUP];
        cvec factors[DENSE_GROUP];
        group_of_columns(m, first, columns);
        for (int j = 0; j < DENSE_GROUP; j++)
            factors[j] =
                first + j < m->columns ? splat_entry(column_of(x, 0), first + j) : (cvec){{0}, {0}};
        for (int64_t i = 0; i < rows; i += LANES) {
            cvec sum = {{0}, {0}};
            for (int j = 0; j < DENSE_GROUP; j++)
                sum = cadd_product(sum, factors[j], load_and_prefetch(columns[j], i, ahead));
            cstore(out, i, cadd(sum, cload(out, i)));
        }
    }
}

// Leaves the total of vector j's lanes as value number j of the array.
INLINE void total_lanes(vec sums[2 * DENSE_GROUP]) {
    int64_t count = INT64_C(2) * DENSE_GROUP;
#pragma GCC unroll 4
    for (int64_t parts = LANES; parts > 1; parts /= 2) {
#pragma GCC unroll 4
        for (int64_t i = 0; i < count; i += 2) {
            const vec next = sums[hb_min(i + 1, count - 1)];
            sums[i / 2] = evens(sums[i], next) + odds(sums[i], next);
        }
        count = (count + 1) / 2;
    }
}

static void dense_apply_transposed(const hb_dense *m, const hb_dense *x, const hb_dense *y) {
    if (m->rows == 0)
        return;
    const int64_t ahead = -DENSE_AHEAD;
    const int64_t last = (m->rows - 1) / LANES * LANES;
    const row in = column_of(x, 0);
    const row out = column_of(y, 0);
    const cvec tail = ckeep(lanes_before(last, m->rows), cload(in, last));
    for (int64_t first = hb_round_up(m->columns, DENSE_GROUP) - DENSE_GROUP; first >= 0;
         first -= DENSE_GROUP) {
        row columns[DENSE_GROUP];
        cvec sums[DENSE_GROUP];
        group_of_columns(m, first, columns);
        for (int j = 0; j < DENSE_GROUP; j++)
            sums[j] = cmul(tail, load_and_prefetch(columns[j], last, ahead));
        for (int64_t i = last - LANES; i >= 0; i -= LANES)
            for (int j = 0; j < DENSE_GROUP; j++)
                sums[j] =
                    cadd_product(sums[j], cload(in, i), load_and_prefetch(columns[j], i, ahead));
        vec totals[2 * DENSE_GROUP];
        for (int j = 0; j < DENSE_GROUP; j++) {
            totals[j] = sums[j].re;
            totals[DENSE_GROUP + j] = sums[j].im;
        }
        total_lanes(totals);
        for (int j = 0; j < DENSE_GROUP && first + j < m->columns; j++) {
            out.re[first + j] += totals[j / LANES][j % LANES];
            out.im[first + j] += totals[(DENSE_GROUP + j) / LANES][(DENSE_GROUP + j) % LANES];
        }
    }
}

#endif
