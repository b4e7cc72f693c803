// Krylov methods. They know only linear maps and vector operations.
#ifndef HB_KRYLOV_KRYLOV_H
#define HB_KRYLOV_KRYLOV_H

#include "solver/grid/vector.h"

typedef struct hb_krylov hb_krylov;

typedef struct {
    const char *name;
    // Builds one Krylov space on the residual r, which it destroys, and corrects x from it.
    hb_status (*cycle)(hb_krylov *k, const hb_field *r, const hb_field *x);
    bool left;           // preconditions on the left, and stops on the preconditioned residual
    bool flexible;       // tolerates a preconditioner that changes between applications
    int fields;          // work fields,
    int fields_per_step; // and those that each iteration adds
    bool stationary;     // does not improve on its preconditioner, and gives no estimate
} hb_krylov_method;

// For the whole problem and for deflation's coarse one. Each ends with a NULL name.
extern const hb_krylov_method hb_krylov_methods[], hb_coarse_krylov_methods[];

// What a method with a growing basis keeps of iteration j.
typedef struct {
    const hb_field *fields;   // fields_per_step of them
    double complex *column;   // j + 2 values of the Hessenberg or triangular matrix
    double complex *overlaps; // <v_j, v_i> for i <= j
    double complex cosine, sine, rhs;
} hb_krylov_step;

struct hb_krylov {
    // Set these, then call hb_krylov_setup.
    const hb_krylov_method *method;
    hb_map a, m; // the operator, and the preconditioner or a map of NULLs
    int max_iter, restart;
    void (*monitor)(void *data, int iteration, double residual);
    void *monitor_data;

    // Set these before a cycle.
    bool fresh;       // x is to be overwritten, not added to
    double reference; // the norm that residuals are relative to; 0 takes the cycle's first
    double tol;
    int iterations; // grows with each cycle

    // Why the cycle ended; HB_MAX_ITER also at a restart.
    hb_stop stop;

    const hb_field *work;
    bool work_filled; // for a method that keeps something there between cycles
    hb_krylov_step *steps;
    int capacity;
    const hb_field **operands;    // room to list the basis,
    double complex *coefficients; // and two numbers for each of its fields
};

hb_status hb_krylov_setup(hb_krylov *k, const hb_grid *grid, hb_precision precision);

// The rest serves the methods.

hb_status hb_gmres(hb_krylov *k, const hb_field *r, const hb_field *x);
hb_status hb_refinement(hb_krylov *k, const hb_field *r, const hb_field *x);
hb_status hb_gcr(hb_krylov *k, const hb_field *r, const hb_field *x);
hb_status hb_bicgstab(hb_krylov *k, const hb_field *r, const hb_field *x);

// y = M x, or x without a preconditioner.
hb_status hb_precondition(const hb_krylov *k, const hb_field *x, const hb_field *y);

// Take the residual norm at the start of a cycle and after each iteration, of which the cycle has
// then had `steps`. They return whether to go on, and set `stop` if not.
bool hb_krylov_begin(hb_krylov *k, double norm);
bool hb_krylov_advance(hb_krylov *k, int steps, double norm);

// The norm that is left when an update takes `removed` off its square. It saves a reduction; where
// rounding misleads it, the true residual at the end of the cycle decides.
double hb_norm_left(double complex square, double complex removed);

// Adds a few steps.
hb_status hb_basis_grow(hb_krylov *k, const hb_grid *grid, hb_precision precision);

// Call at the start of step j: it makes room for the next, with fields like `model`. If memory runs
// out on any rank, this step ends in HB_NOT_FINITE on all.
void hb_basis_look_ahead(hb_krylov *k, int j, const hb_field *model);

// Makes w orthogonal to the n basis fields operands[1..n] in one reduction, puts the coefficients
// into h, divides w by its norm, and returns that. If little of w is left, the norm takes a second
// reduction; unless `unit` asks for it, w is then divided by 1.
double hb_basis_extend(hb_krylov *k, int n, const hb_field *w, double complex *h, bool unit);

// Solves the triangular system of the first n steps for weights y, and then sets or adds to x, as
// `fresh` says, the sum of y[j] operands[1 + j].
void hb_basis_expand(hb_krylov *k, int n, bool fresh, const hb_field *x);

#endif
