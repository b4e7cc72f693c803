// MUMPS behind the interface of the direct solvers. The including file sets the precision.
#include "solver/direct/blas.h"
#include "solver/direct/ordering.h"

#include <stdlib.h>

// MUMPS's manual counts from 1.
#define ICNTL(i) icntl[(i)-1]
#define INFOG(i) infog[(i)-1]

enum { JOB_END = -2, JOB_START = -1, JOB_ANALYSE = 1, JOB_FACTORISE = 2, JOB_SOLVE = 3 };
enum { GENERAL_SYMMETRIC = 2, OUT_OF_MEMORY = -13, HOST = 0 };

typedef struct {
    mumps_instance id;
    bool started, mirrored;
    const hb_grid *grid;
    number *block; // this rank's values
    number *whole; // all of them, on the host; the same array if it is the only rank
} factors;

static hb_status call(factors *f, int job) {
    hb_context *const context = f->grid->context;
    const int threads = hb_blas_use_threads(context->team.threads);
    f->id.job = job;
    mumps_call(&f->id);
    hb_blas_use_threads(threads);
    if (f->id.INFOG(1) >= 0)
        return HB_OK;
    if (f->id.INFOG(1) == OUT_OF_MEMORY)
        return HB_FAIL(&context->message, HB_NO_MEMORY,
                       "MUMPS ran out of memory; use more nodes, or `precond` dmg");
    return HB_FAIL(&context->message, HB_FAILED,
                   "MUMPS failed with INFOG(1) = %d and INFOG(2) = %d; see its "
                   "manual, or use `precond` dmg",
                   f->id.INFOG(1), f->id.INFOG(2));
}

static void release(void *self) {
    factors *const f = self;
    if (f->started)
        call(f, JOB_END);
}

// MUMPS takes the right-hand side on the host, and leaves the solution there.
static void move_blocks(const factors *f, bool to_host) {
    const hb_context *const context = f->grid->context;
    const int holders = f->grid->partition.x.parts * f->grid->partition.z.parts;
    for (int rank = 0; holders > 1 && rank < context->ranks; rank++) {
        const hb_box b = hb_partition_block(&f->grid->partition, rank);
        if (hb_box_nodes(b) == 0 || (context->rank != HOST && context->rank != rank))
            continue;
        MPI_Request request = MPI_REQUEST_NULL;
        if (context->rank == rank && to_host)
            MPI_Isend(f->block, (int)hb_box_nodes(b), MPI_NUMBER, HOST, 0, context->comm, &request);
        else if (context->rank == rank)
            MPI_Irecv(f->block, (int)hb_box_nodes(b), MPI_NUMBER, HOST, 0, context->comm, &request);
        if (context->rank == HOST) {
            const int64_t nx = f->grid->layout.global_nx;
            MPI_Datatype rows = MPI_DATATYPE_NULL;
            MPI_Type_vector((int)(b.z1 - b.z0), (int)(b.x1 - b.x0), (int)nx, MPI_NUMBER, &rows);
            MPI_Type_commit(&rows);
            if (to_host)
                MPI_Recv(f->whole + b.z0 * nx + b.x0, 1, rows, rank, 0, context->comm,
                         MPI_STATUS_IGNORE);
            else
                MPI_Send(f->whole + b.z0 * nx + b.x0, 1, rows, rank, 0, context->comm);
            MPI_Type_free(&rows);
        }
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static hb_status solve(void *self, const hb_field *b, const hb_field *x) {
    factors *const f = self;
    const hb_layout *const g = b->layout;
    hb_enter(f->grid->context, HB_PHASE_COARSE);
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t i = 0; i < g->nx; i++)
            f->block[z * g->nx + i] = (number)(hb_right_hand_side_at(f->mirrored, b, i, z));
    move_blocks(f, true);
    HB_TRY(call(f, JOB_SOLVE));
    move_blocks(f, false);
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t i = 0; i < g->nx; i++)
            hb_set(x, i, z, f->block[z * g->nx + i]);
    return HB_OK;
}

static void assemble(const hb_matrix *matrix, mumps_instance *id) {
    const hb_layout *const g = &matrix->grid->layout;
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++) {
            hb_entry entries[HB_NODE_ENTRIES];
            const int count = hb_matrix_entries(matrix, x, z, entries);
            for (const hb_entry *e = entries; e < entries + count; e++, id->nnz_loc++) {
                id->irn_loc[id->nnz_loc] = (MUMPS_INT)(1 + e->z[0] * g->global_nx + e->x[0]);
                id->jcn_loc[id->nnz_loc] = (MUMPS_INT)(1 + e->z[1] * g->global_nx + e->x[1]);
                ((number *)id->a_loc)[id->nnz_loc] = (number)e->value;
            }
        }
    if (id->perm_in)
        hb_dissection_order(g->global_nx, g->global_nz, id->perm_in);
}

static hb_status factorise(factors *f) {
    enum { TRIES = 5 };
    mumps_instance *const id = &f->id;
    id->ICNTL(1) = id->ICNTL(2) = id->ICNTL(3) = -1; // no printing
    id->ICNTL(4) = 0;
    id->ICNTL(6) = id->ICNTL(8) = 0; // the grid's matrix needs no matching or scaling
    id->ICNTL(7) = 1;                // our ordering
    id->ICNTL(12) = 1;
    id->ICNTL(18) = 3; // each rank gives its own entries
    id->ICNTL(58) = 2; // the faster symbolic factorisation
    HB_TRY(call(f, JOB_ANALYSE));
    hb_context *const context = f->grid->context;
    const bool fits = !context->memory_limit ||
                      1e6 * id->INFOG(17) <= (double)context->memory_limit * context->ranks;
    HB_TRY(hb_all_ok(context->comm,
                     fits ? HB_OK
                          : HB_FAIL(&context->message, HB_NO_MEMORY,
                                    "MUMPS needs %.1f GB of memory, which is more than is "
                                    "free; use more nodes, or `precond` dmg",
                                    id->INFOG(17) / 1e3),
                     &context->message));
    const hb_message warning = context->message;
    hb_status status = call(f, JOB_FACTORISE);
    // Delayed pivots can outgrow the estimated workspace.
    for (int tries = 1; tries < TRIES && (id->INFOG(1) == -8 || id->INFOG(1) == -9); tries++) {
        id->ICNTL(14) *= 2;
        context->message = warning;
        status = call(f, JOB_FACTORISE);
    }
    return status;
}

hb_status CREATE(const hb_matrix *matrix, hb_map *inverse) {
    hb_context *const context = matrix->grid->context;
    const hb_layout *const g = &matrix->grid->layout;
    const size_t nodes = (size_t)(g->nx * g->nz);
    const size_t all = context->rank == HOST ? (size_t)(g->global_nx * g->global_nz) : 0;
    if (g->global_nx * g->global_nz > INT32_MAX)
        return HB_REFUSE(&context->message, "MUMPS takes at most 2^31 unknowns; use `precond` dmg");
    const size_t own = nodes == all ? 0 : nodes;
    factors *const f = hb_allocate(context, sizeof *f + (all + own) * sizeof(number));
    if (!f)
        return HB_NO_MEMORY;
    hb_on_release(context, release);
    *f = (factors){.mirrored = matrix->mirrored, .grid = matrix->grid, .whole = (number *)(f + 1)};
    f->block = own ? f->whole + all : f->whole;
    mumps_instance *const id = &f->id;
    id->par = 1;
    id->sym = GENERAL_SYMMETRIC;
    id->comm_fortran = MPI_Comm_c2f(context->comm);
    HB_TRY(call(f, JOB_START));
    f->started = true;

    // The entries are needed only until the factors exist.
    const size_t room = HB_NODE_ENTRIES * nodes + 1;
    char *const entries =
        malloc(room * (sizeof(number) + 2 * sizeof(MUMPS_INT)) + all * sizeof(MUMPS_INT));
    hb_status status =
        hb_all_ok(context->comm,
                  entries ? HB_OK
                          : HB_FAIL(&context->message, HB_NO_MEMORY,
                                    "out of memory for the matrix; use `precond` dmg"),
                  &context->message);
    if (status == HB_OK) {
        id->n = id->lrhs = (MUMPS_INT)(g->global_nx * g->global_nz);
        id->rhs = (void *)f->whole;
        id->a_loc = (void *)entries;
        id->irn_loc = (MUMPS_INT *)(entries + room * sizeof(number));
        id->jcn_loc = id->irn_loc + room;
        id->perm_in = all ? id->jcn_loc + room : NULL;
        assemble(matrix, id);
        status = factorise(f);
        id->a_loc = NULL;
        id->irn_loc = id->jcn_loc = id->perm_in = NULL;
    }
    free(entries);
    *inverse = (hb_map){solve, f};
    return status;
}
