// The kernels' interface, and the back ends that implement it.
//
// Operators are scaled by h^2, so restriction is Z', whose entries sum to 4. The caller fills the
// halos of inputs; nodes outside the global grid are never used. Grid kernels write zero at fixed
// nodes. Outputs do not overlap inputs unless stated.
#ifndef HB_KERNELS_KERNELS_H
#define HB_KERNELS_KERNELS_H

#include "kernels/coarse_stencils.h"
#include "kernels/dense.h"
#include "kernels/operator.h"
#include "kernels/team.h"

enum {
    HB_FUSED_SWEEPS = 2, // the most Jacobi sweeps in descend and ascend
    HB_DOT_LEFT = 256,   // the most fields on the left of one call of dots
    HB_DOT_RIGHT = 2     // and on the right
};

// Prolongation Z: [1 2 1]/2 in each direction for order 1, [1 4 6 4 1]/8 for order 2.
typedef struct {
    int order;
    bool mirror; // reflect at the boundary; otherwise taps outside the grid are dropped
} hb_transfer;

// One level of a V-cycle. Its transfers are bilinear.
typedef struct {
    hb_operator op;
    bool mirror;                    // as in hb_transfer
    int sweeps;                     // two under the compact scheme
    double weight[HB_FUSED_SWEEPS]; // of each Jacobi sweep, reversed after the coarse correction
    int extend; // ascend also gives this much of its halo, from that much more of b's
} hb_level;

static inline hb_transfer hb_level_transfer(const hb_level *level) {
    return (hb_transfer){.order = 1, .mirror = level->mirror};
}

// The halos that the two halves of a cycle need: of b, and of the coarse solution.
static inline int hb_descend_halo(const hb_level *level) {
    return level->sweeps + 1;
}

static inline int hb_ascend_halo(const hb_level *level) {
    return 2 * level->sweeps - 1 + level->extend;
}

enum { HB_CORRECTION_HALO = 2 };

typedef struct {
    const hb_coarse_stencil *stencil;
    hb_operator fine, coarse; // the Galerkin forms use the first, and the others the second
    hb_transfer transfer;     // Z of the Galerkin forms, not mirrored
    double scale;             // of rediscretised rows, apart from those of HB_TENSOR's wide stencil
    double loss;              // they have k^2 (1 + i loss); the rows of `coarse` have its own shift
} hb_coarse_operator;

// y = sum of c[i] x[i], or zero if n is 0; x[0] may be y
typedef struct {
    const hb_field *y;
    int n;
    const double complex *c;
    const hb_field *const *x;
} hb_combination;

typedef struct {
    size_t (*scratch_bytes)(const hb_team *team, const hb_layout *largest);

    // y = A x; halo of x: 1
    void (*apply)(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y);
    // r = b - A x; halo of x: 1
    void (*residual)(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r);
    // r = scale (b - A x); r has the other precision; b counts as zero outside `b_rows`, unread
    void (*converted_residual)(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, hb_rows b_rows, const hb_field *x,
                               const hb_field *r);
    // y = x + weight (b - A x) / diag A; halo of x: 1; x is NULL for zero
    void (*jacobi)(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y);
    // coarse = Z' fine; halo of fine: the order
    void (*restriction)(const hb_team *team, hb_transfer z, const hb_field *fine,
                        const hb_field *coarse);
    // fine = Z coarse; halo of coarse: 1
    void (*prolongation)(const hb_team *team, hb_transfer z, const hb_field *coarse,
                         const hb_field *fine);
    // coarse = Z' (b - A s), where s is b smoothed from zero
    void (*descend)(const hb_team *team, const hb_level *level, const hb_field *b,
                    const hb_field *coarse);
    // x = (s + Z coarse) smoothed, with s as above
    void (*ascend)(const hb_team *team, const hb_level *level, const hb_field *b,
                   const hb_field *coarse, const hb_field *x);
    // y = E x; halo of x: the stencil's radius, which may get ghosts where it is outside the grid
    void (*coarse)(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                   const hb_field *y);

    // products[j * nx + i] = sum of conj(x[i]) y[j]
    void (*dots)(const hb_team *team, int nx, const hb_field *const *x, int ny,
                 const hb_field *const *y, double complex *products);
    // Forms them in order, in one sweep; the last one's |y|^2 goes to `square` unless that is NULL
    void (*combine)(const hb_team *team, int count, const hb_combination *sums, double *square);
    // y = scale x, or y + scale x; x has the other precision
    void (*convert)(const hb_team *team, double scale, const hb_field *x, bool add,
                    const hb_field *y);

    const hb_dense_kernels *dense;
} hb_kernels;

typedef struct {
    const char *name;
    bool (*available)(void);
    const hb_kernels *kernels[2]; // by hb_precision
} hb_backend;

// Fastest first, and ended by a NULL name.
extern const hb_backend hb_backends[];

// The last of them, "plain", which has the reference twin of each of the others' kernels.
extern const hb_backend *const hb_twins;

// The named back end, or the fastest for NULL. Returns NULL if this processor cannot run it.
const hb_backend *hb_backend_find(const char *name);

// Z's entry for a fine node `distance` nodes from a coarse one.
static inline double hb_transfer_tap(int order, int64_t distance) {
    static const double taps[2][3] = {{1, 0.5, 0}, {0.75, 0.5, 0.125}};
    return distance < -2 || distance > 2 ? 0 : taps[order - 1][hb_max(distance, -distance)];
}

// Index i of an axis of n nodes, reflected back into it.
static inline int64_t hb_reflect(int64_t i, int64_t n) {
    return i < 0 ? -i : hb_min(i, 2 * (n - 1) - i);
}

#endif
