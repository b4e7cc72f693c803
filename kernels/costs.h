// What a kernel needs at each node of its grid: real operations, and compulsory traffic. A solve's
// statistics and the microbenchmarks both count with these.
#ifndef HB_KERNELS_COSTS_H
#define HB_KERNELS_COSTS_H

#include "kernels/kernels.h"

typedef struct {
    double flops;
    double read, written, updated;    // real numbers that are only read, only written, and both
    double read_other, written_other; // and those in the other precision than the kernel's
} hb_cost;

// The bytes of the operands, and of those among them that go back to memory.
double hb_footprint(hb_cost cost, hb_precision precision);
double hb_written_back(hb_cost cost, hb_precision precision);

// A value that is written must first be fetched, so it crosses the bus twice.
static inline double hb_traffic(hb_cost cost, hb_precision precision) {
    return hb_footprint(cost, precision) + hb_written_back(cost, precision);
}

// What each scheme states of itself, in kernels/stencils/.
typedef struct {
    double product, descend, ascend;
} hb_stencil_flops;

typedef struct {
    int dimensions;
    double coefficients;                 // real numbers that it reads,
    double smoothing_coefficients;       // and of those, in the halves of a cycle
    hb_stencil_flops unshifted, shifted; // with a real and a complex diagonal; two smoothing steps
    hb_stencil_flops one_step;           // with either
    double jacobi;                       // one step by itself, with a complex diagonal
} hb_stencil_cost;

#define HB_DECLARE_COST(constant, name) extern const hb_stencil_cost hb_##name##_cost;
HB_SCHEMES(HB_DECLARE_COST)

hb_cost hb_apply_cost(const hb_operator *a);
hb_cost hb_residual_cost(const hb_operator *a);
hb_cost hb_jacobi_cost(const hb_operator *a, bool from_zero);

// `b_share` is that of the rows in which b is read.
hb_cost hb_converted_residual_cost(const hb_operator *a, double b_share);

// These four are for a node of the fine grid.
hb_cost hb_restriction_cost(hb_transfer z, int dimensions);
hb_cost hb_prolongation_cost(hb_transfer z, int dimensions);
hb_cost hb_descend_cost(const hb_fused_cycle *cycle);
hb_cost hb_ascend_cost(const hb_fused_cycle *cycle);

// And this for one of the coarse grid.
hb_cost hb_coarse_cost(const hb_coarse_operator *e, int dimensions);

// Of all the time steps in one pass.
hb_cost hb_advance_cost(void);

// These two look only at which of the fields are the same.
hb_cost hb_dots_cost(int nx, const hb_field *const *x, int ny, const hb_field *const *y);
hb_cost hb_combine_cost(int count, const hb_combination *sums, bool with_square);

hb_cost hb_convert_cost(bool add); // in the precision of the result

// For an entry of a dense matrix that is applied to so many vectors at once.
hb_cost hb_dense_cost(int vectors);

bool hb_is_among(const hb_field *field, int count, const hb_field *const *fields);

// Whether a pass that forms `count` sums has a field in cache when it comes to sum number `sum`: as
// a result, or as a term of an earlier one.
bool hb_is_in_cache(const hb_field *field, int count, const hb_combination *sums, int sum);

#endif
