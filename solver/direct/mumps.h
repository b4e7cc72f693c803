// MUMPS behind the interface of the direct solvers: its set-up and its factorisation. The including
// file sets the precision.
#include "solver/direct/blas.h"
#include "solver/direct/oblique_ordering.h"
#include "solver/direct/ordering.h"

#include <stdlib.h>

// MUMPS's manual counts from 1.
#define ICNTL(i) icntl[(i)-1]
#define CNTL(i) cntl[(i)-1]
#define INFO(i) info[(i)-1]
#define INFOG(i) infog[(i)-1]

enum { JOB_END = -2, JOB_START = -1, JOB_ANALYSE = 1, JOB_FACTORISE = 2, JOB_SOLVE = 3 };
enum { GENERAL_SYMMETRIC = 2, HOST = 0 };

// Each try after the first doubles the margin on the estimated workspace.
enum { MOST_TRIES = 8 };

typedef struct {
    mumps_instance id;
    bool started;
    hb_matrix matrix;
    number *block;   // this rank's values of one right-hand side
    number *members; // on the host, all values of each of `member_count`
    int member_count;
    const hb_field *passage; // to and from the members of a batch
} factors;

static hb_context *context_of(const factors *f) {
    return f->matrix.grid->context;
}

// In single precision the fill far from the diagonal underflows, and subnormal numbers are slow.
static void call(factors *f, int job) {
    const int threads = hb_blas_use_threads(context_of(f)->team.threads);
    const uint64_t mode = hb_flush_subnormals();
    f->id.job = job;
    mumps_call(&f->id);
    hb_restore_subnormals(mode);
    hb_blas_use_threads(threads);
}

// The errors that the manual answers with a larger ICNTL(14): an integer or real work array, or a
// message buffer, that delayed pivots or dynamic scheduling have outgrown.
static bool lacks_workspace(const factors *f) {
    static const int errors[] = {-8, -9, -11, -12, -14, -15, -17, -20};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (f->id.INFOG(1) == errors[i])
            return true;
    return false;
}

static hb_status last_status(const factors *f) {
    hb_message *const message = &context_of(f)->message;
    const int error = f->id.INFOG(1);
    if (error >= 0)
        return HB_OK;
    if (error == -5 || error == -7 || error == -13) // an allocation failed
        return HB_FAIL(message, HB_NO_MEMORY,
                       "MUMPS ran out of memory; use more nodes, or `precond` dmg");
    return HB_FAIL(
        message, HB_FAILED,
        "MUMPS failed with INFOG(1) = %d and INFOG(2) = %d; see its manual, or use `precond` dmg",
        error, f->id.INFOG(2));
}

static void release(void *self) {
    factors *const f = self;
    if (f->started)
        call(f, JOB_END);
}

static void assemble(const hb_matrix *matrix, mumps_instance *id) {
    const hb_layout *const g = &matrix->grid->layout;
    const hb_box block = hb_local_block(g);
    const hb_box grid = {.end = g->global};
    id->nnz_loc = 0;
    for (hb_index node = block.begin; hb_box_holds(block, node); node = hb_box_next(block, node)) {
        hb_entry entries[HB_NODE_ENTRIES];
        const int count = hb_matrix_entries(matrix, node, entries);
        for (const hb_entry *e = entries; e < entries + count; e++, id->nnz_loc++) {
            id->irn_loc[id->nnz_loc] = (MUMPS_INT)(1 + hb_box_place(grid, e->nodes[0]));
            id->jcn_loc[id->nnz_loc] = (MUMPS_INT)(1 + hb_box_place(grid, e->nodes[1]));
            ((number *)id->a_loc)[id->nnz_loc] = (number)e->value;
        }
    }
}

// The entries are held only while `work` needs them.
static hb_status with_entries(factors *f, hb_status (*work)(factors *f)) {
    hb_context *const context = context_of(f);
    mumps_instance *const id = &f->id;
    const hb_layout *const g = &f->matrix.grid->layout;
    const size_t room = (size_t)hb_entries_of_a_node(&f->matrix) * (size_t)hb_nodes(g->size) + 1;
    char *const entries = malloc(room * (sizeof(number) + 2 * sizeof(MUMPS_INT)));
    hb_status status =
        hb_all_ok(context->comm,
                  entries ? HB_OK
                          : HB_FAIL(&context->message, HB_NO_MEMORY,
                                    "out of memory for the matrix; use `precond` dmg"),
                  &context->message);
    if (status == HB_OK) {
        id->a_loc = (void *)entries;
        id->irn_loc = (MUMPS_INT *)(entries + room * sizeof(number));
        id->jcn_loc = id->irn_loc + room;
        assemble(&f->matrix, id);
        status = work(f);
    }
    id->a_loc = NULL;
    id->irn_loc = id->jcn_loc = NULL;
    free(entries);
    return status;
}

static hb_status factorise(factors *f) {
    call(f, JOB_FACTORISE);
    for (int tries = 1; tries < MOST_TRIES && lacks_workspace(f); tries++) {
        f->id.ICNTL(14) *= 2;
        call(f, JOB_FACTORISE);
    }
    return last_status(f);
}

static void choose_controls(mumps_instance *id, int threads) {
    id->ICNTL(1) = id->ICNTL(2) = id->ICNTL(3) = -1; // no printing
    id->ICNTL(4) = 0;
    id->ICNTL(6) = id->ICNTL(8) = 0; // the grid's matrix needs no matching or scaling
    id->ICNTL(7) = 1;                // our ordering
    id->ICNTL(12) = 1;
    // A MUMPS that was built with OpenMP would take a thread for every core. Beside a BLAS with
    // threads of its own, the two kinds spin against each other, and it is fastest with one.
    id->ICNTL(16) = hb_blas_has_own_threads() ? 1 : threads;
    id->ICNTL(18) = 3; // each rank gives its own entries
    id->ICNTL(58) = 2; // the faster symbolic factorisation
}

// In 3D the fronts are large enough for block low-rank compression to pay. A solve in single
// precision is iterated anyway, and the few iterations that this tolerance adds cost less than it
// saves. So does leaving out the pivoting. A closed cavity is too near singular for either.
static void compress_if_sooner(mumps_instance *id, const hb_layout *grid) {
    const bool is_double = sizeof(number) == sizeof(double complex);
    if (is_double || hb_dimensions(grid->global) == 2 || grid->fixed == HB_ALL_SIDES)
        return;
    id->ICNTL(35) = 2; // both in factorising and in solving
    id->ICNTL(36) = 1; // the variant that compresses a block before it solves with it
    id->CNTL(7) = 1e-3F;
    id->CNTL(1) = 0;
}

// `position` has room for twice the nodes.
static void order(const hb_matrix *matrix, int *position) {
    const hb_index grid = hb_size_of(matrix->grid);
    if (!matrix->is_cross)
        hb_order_straight(grid, position);
    else if (hb_dimensions(grid) == 2)
        hb_order_diagonal(grid, position);
    else
        hb_order_oblique(grid, position, position + hb_nodes(grid));
}

static hb_status analyse_and_factorise(factors *f) {
    hb_context *const context = context_of(f);
    choose_controls(&f->id, context->team.threads);
    compress_if_sooner(&f->id, &f->matrix.grid->layout);
    if (context->rank == HOST) { // the first member's memory is free until the first solve
        f->id.perm_in = (MUMPS_INT *)f->members;
        order(&f->matrix, f->id.perm_in);
    }
    call(f, JOB_ANALYSE);
    f->id.perm_in = NULL;
    HB_TRY(last_status(f));
    const bool fits = !context->memory_limit ||
                      1e6 * f->id.INFOG(17) <= (double)context->memory_limit * context->ranks;
    HB_TRY(hb_all_ok(context->comm,
                     fits ? HB_OK
                          : HB_FAIL(&context->message, HB_NO_MEMORY,
                                    "MUMPS needs %.1f GB of memory, which is more than is "
                                    "free; use more nodes, or `precond` dmg",
                                    f->id.INFOG(17) / 1e3),
                     &context->message));
    return factorise(f);
}

#include "solver/direct/mumps_solve.h"

hb_status CREATE(const hb_matrix *matrix, hb_map *inverse) {
    hb_context *const context = matrix->grid->context;
    const hb_layout *const g = &matrix->grid->layout;
    if (hb_nodes(g->global) > INT32_MAX)
        return HB_REFUSE(&context->message, "MUMPS takes at most 2^31 unknowns; use `precond` dmg");
    factors *const f = hb_allocate(context, sizeof *f + (size_t)hb_nodes(g->size) * sizeof(number));
    if (!f)
        return HB_NO_MEMORY;
    hb_on_release(context, release);
    *f = (factors){.matrix = *matrix, .block = (number *)(f + 1)};
    HB_TRY(create_members(f, 1));
    f->id.par = 1;
    f->id.sym = GENERAL_SYMMETRIC;
    f->id.comm_fortran = MPI_Comm_c2f(context->comm);
    call(f, JOB_START);
    HB_TRY(last_status(f));
    f->started = true;
    f->id.n = f->id.lrhs = (MUMPS_INT)hb_nodes(g->global);
    *inverse = (hb_map){solve, f, &BATCHING};
    return with_entries(f, analyse_and_factorise);
}
