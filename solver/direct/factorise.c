// The multifrontal factorisation of a dissection tree, on LAPACK and BLAS, in double precision.
#include "solver/direct/tree.h"

#include "solver/direct/blas.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const hb_matrix *matrix;
    hb_precision precision;
    bool singular; // whether LAPACK has failed on any front of this rank
} factor_job;

static size_t front_size(const hb_front *f) {
    return (size_t)f->pivot_count + (size_t)f->ring_count;
}

// A front's workspace: the ring's part R first, since that is what its parent needs; then P over
// C, room for -C P^-1, and LAPACK's row exchanges.
static double complex *workspace_create(const hb_front *f) {
    const size_t p = (size_t)f->pivot_count;
    const size_t m = (size_t)f->ring_count;
    return calloc(m * m + 2 * (p + m) * p + p + 1, sizeof(double complex));
}

// Only the lower triangle is kept.
static void add_entry(const hb_front *f, double complex *work, size_t a, size_t b,
                      double complex value) {
    const size_t p = (size_t)f->pivot_count;
    const size_t m = (size_t)f->ring_count;
    const size_t i = a > b ? a : b;
    const size_t j = a > b ? b : a;
    work[j < p ? m * m + j * (p + m) + i : (j - p) * m + i - p] += value;
}

static void assemble_cells(const hb_matrix *matrix, const hb_front *f, double complex *work) {
    const hb_layout *const g = &matrix->grid->layout;
    for (int64_t z = f->cells.z0; z < f->cells.z1; z++)
        for (int64_t x = f->cells.x0; x < f->cells.x1; x++) {
            hb_entry entries[HB_NODE_ENTRIES];
            const int count = hb_matrix_entries(matrix, x - g->x0, z - g->z0, entries);
            for (const hb_entry *e = entries; e < entries + count; e++)
                add_entry(f, work, (size_t)hb_front_index(f, e->x[0], e->z[0]),
                          (size_t)hb_front_index(f, e->x[1], e->z[1]), e->value);
        }
}

static void assemble_half(const hb_front *f, double complex *work, const hb_front *half,
                          const double complex *update) {
    const size_t m = (size_t)half->ring_count;
    for (size_t j = 0; j < m; j++)
        for (size_t i = j; i < m; i++)
            add_entry(f, work, (size_t)half->in_parent[i], (size_t)half->in_parent[j],
                      update[j * m + i]);
}

static void store(const hb_dense *factor, hb_precision precision, const double complex *values,
                  size_t leading) {
    const size_t rows = (size_t)factor->rows;
    for (size_t j = 0; j < (size_t)factor->columns; j++)
        for (size_t part = 0; part < 2; part++) {
            const double *const from = (const double *)(values + j * leading) + part;
            const size_t to = (2 * j + part) * rows;
            for (size_t i = 0; i < rows; i++) {
                if (precision == HB_SINGLE)
                    ((float *)factor->values)[to + i] = (float)from[2 * i];
                else
                    ((double *)factor->values)[to + i] = from[2 * i];
            }
        }
}

// Stores P^-1 and -C P^-1, and leaves R - C P^-1 C' in the workspace.
static void eliminate(factor_job *job, const hb_front *f, double complex *work) {
    enum { PANEL = 64 };
    const int p = f->pivot_count;
    const int m = f->ring_count;
    const int n = p + m;
    if (p == 0)
        return;
    double complex *const pivots = work + (size_t)m * (size_t)m;
    double complex *const coupling = pivots + front_size(f) * (size_t)p;
    int *const exchanges = (int *)(coupling + front_size(f) * (size_t)p);
    for (size_t j = 0; j < (size_t)p; j++)
        for (size_t i = 0; i < j; i++)
            pivots[j * front_size(f) + i] = pivots[i * front_size(f) + j];
    int info = 0;
    zgetrf_(&p, &p, pivots, &n, exchanges, &info);
    if (info == 0)
        zgetri_(&p, pivots, &n, exchanges, coupling, &(int){n * p}, &info);
    if (info != 0) {
#pragma omp atomic write
        job->singular = true;
        return;
    }
    store(&f->inverse, job->precision, pivots, front_size(f));
    if (m == 0)
        return;
    zgemm_("N", "N", &m, &p, &p, &(double complex){-1}, pivots + p, &n, pivots, &n,
           &(double complex){0}, coupling, &m, 1, 1);
    store(&f->coupling, job->precision, coupling, (size_t)m);
    for (int j = 0; j < m; j += PANEL)
        zgemm_("N", "T", &(int){m - j}, &(int){(int)hb_min(PANEL, m - j)}, &p, &(double complex){1},
               coupling + j, &m, pivots + p + j, &n, &(double complex){1},
               work + (size_t)j * (size_t)m + j, &m, 1, 1);
}

// Returns the front's workspace, or NULL if memory ran out.
static double complex *factorise_subtree(factor_job *job, const hb_front *f, int task_depth) {
    double complex *updates[2] = {NULL, NULL};
    if (f->halves[0] && task_depth > 0) {
#pragma omp task shared(updates)
        updates[1] = factorise_subtree(job, f->halves[1], task_depth - 1);
        updates[0] = factorise_subtree(job, f->halves[0], task_depth - 1);
#pragma omp taskwait
    } else if (f->halves[0]) {
        for (int i = 0; i < 2; i++)
            updates[i] = factorise_subtree(job, f->halves[i], 0);
    }
    double complex *const work =
        !f->halves[0] || (updates[0] && updates[1]) ? workspace_create(f) : NULL;
    if (work && !f->halves[0])
        assemble_cells(job->matrix, f, work);
    for (int i = 0; i < 2; i++) {
        if (work && updates[i])
            assemble_half(f, work, f->halves[i], updates[i]);
        free(updates[i]);
    }
    if (work)
        eliminate(job, f, work);
    return work;
}

// Sends or receives a front's R, a column at a time so that the count fits an int.
static void pass_update(MPI_Comm comm, const hb_front *f, double complex *update, int peer,
                        bool sending) {
    MPI_Datatype column = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(2 * f->ring_count, MPI_DOUBLE, &column);
    MPI_Type_commit(&column);
    if (sending)
        MPI_Send(update, f->ring_count, column, peer, 0, comm);
    else
        MPI_Recv(update, f->ring_count, column, peer, 0, comm, MPI_STATUS_IGNORE);
    MPI_Type_free(&column);
}

hb_status hb_tree_factorise(const hb_tree *tree, const hb_matrix *matrix, hb_precision precision) {
    hb_context *const context = tree->grid->context;
    factor_job job = {matrix, precision, false};
    const int blas_threads = hb_blas_use_threads(1);
    double complex *own[HB_TREE_MERGES + 1] = {NULL};
    double complex *received[HB_TREE_MERGES] = {NULL};
    if (tree->subtree) {
#pragma omp parallel num_threads(context->team.threads)
#pragma omp master
        own[0] = factorise_subtree(&job, tree->subtree, tree->task_depth);
    }
    // Everything is allocated before the first message, so that no rank waits for one that failed.
    bool enough = !tree->subtree || own[0];
    for (int i = 0; i < tree->merge_count; i++) {
        own[i + 1] = workspace_create(tree->merges[i]);
        received[i] = workspace_create(tree->merges[i]->halves[1]);
        enough = enough && own[i + 1] && received[i];
    }
    const hb_status status =
        hb_all_ok(context->comm,
                  enough ? HB_OK
                         : HB_FAIL(&context->message, HB_NO_MEMORY,
                                   "out of memory while factorising the coarsest grid; use more "
                                   "nodes or a grid that coarsens further"),
                  &context->message);
    for (int i = 0; i < tree->merge_count; i++) {
        const hb_front *const f = tree->merges[i];
        if (status == HB_OK && own[i]) {
            pass_update(context->comm, f->halves[1], received[i], tree->peers[i], false);
            assemble_half(f, own[i + 1], f->halves[0], own[i]);
            assemble_half(f, own[i + 1], f->halves[1], received[i]);
            eliminate(&job, f, own[i + 1]);
        }
        free(own[i]);
        free(received[i]);
    }
    if (status == HB_OK && tree->parent_rank >= 0)
        pass_update(context->comm, tree->top, own[tree->merge_count], tree->parent_rank, true);
    free(own[tree->merge_count]);
    hb_blas_use_threads(blas_threads);
    HB_TRY(status);
    return hb_all_ok(
        context->comm,
        job.singular
            ? HB_FAIL(&context->message, HB_FAILED,
                      "the matrix to be factorised is singular, as a part of the grid resonates; "
                      "give `shift` an imaginary part, or change the wavenumbers a little")
            : HB_OK,
        &context->message);
}
