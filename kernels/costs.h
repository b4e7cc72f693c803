// What a kernel needs at each node of its grid: real operations, and compulsory traffic. The
// microbenchmarks' catalogue has the same figures for the calls that it times.
#ifndef HB_KERNELS_COSTS_H
#define HB_KERNELS_COSTS_H

#include "kernels/kernels.h"

// A value that is written must first be fetched, so it counts twice.
typedef struct {
    double flops, bytes;
} hb_cost;

hb_cost hb_apply_cost(const hb_operator *a, hb_precision precision);
hb_cost hb_residual_cost(const hb_operator *a, hb_precision precision);
hb_cost hb_jacobi_cost(bool from_zero, hb_precision precision);

// `b_share` is that of the rows in which b is read.
hb_cost hb_converted_residual_cost(const hb_operator *a, double b_share, hb_precision precision);

// These four are for a node of the fine grid.
hb_cost hb_restriction_cost(hb_transfer z, hb_precision precision);
hb_cost hb_prolongation_cost(hb_transfer z, hb_precision precision);
hb_cost hb_descend_cost(const hb_level *level, hb_precision precision);
hb_cost hb_ascend_cost(const hb_level *level, hb_precision precision);

// And this for one of the coarse grid.
hb_cost hb_coarse_cost(const hb_coarse_operator *e, hb_precision precision);

hb_cost hb_dots_cost(int nx, const hb_field *const *x, int ny, const hb_field *const *y);
hb_cost hb_combine_cost(int count, const hb_combination *sums, bool with_square);
hb_cost hb_convert_cost(bool add, hb_precision precision); // that of the result

// For an entry of a dense matrix that is applied to so many vectors at once.
hb_cost hb_dense_cost(int vectors, hb_precision precision);

bool hb_is_among(const hb_field *field, int count, const hb_field *const *fields);

// Whether a sweep of `count` sums has a field at hand when it comes to sum number `sum`: as a
// result, or as a term of an earlier one.
bool hb_is_at_hand(const hb_field *field, int count, const hb_combination *sums, int sum);

#endif
