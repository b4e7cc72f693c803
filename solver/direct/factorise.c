// The multifrontal factorisation of a dissection tree. Of each front's symmetric matrix only the
// lower triangle counts, and pivots are chosen within a panel.
//
// It works in double precision, whatever the factors are stored in. Some boxes of the grid nearly
// resonate, and the errors grow with the square of their condition number.
#include "solver/direct/tree.h"

typedef struct {
    const hb_tree *tree;
    const hb_matrix *matrix;
    const hb_dense_kernels *kernels;
    double complex *workspace;
    bool singular; // whether any front of this rank was
} factor_job;

// It is followed by room for a panel's inverse and coupling.
static hb_dense matrix_of(const factor_job *job, const hb_front *f) {
    const int size = hb_front_size(f);
    return hb_dense_on(job->workspace + hb_work_place_of(job->tree, f).matrix, HB_DOUBLE, size,
                       size, hb_column_room(size));
}

// What the front passes on to its parent.
static hb_dense update_of(const factor_job *job, const hb_front *f) {
    const hb_dense all = matrix_of(job, f);
    return hb_dense_part(&all, f->pivot_count, f->pivot_count, f->ring_count, f->ring_count);
}

static void assemble_cells(const hb_matrix *matrix, const hb_front *leaf, const hb_dense *front) {
    const hb_layout *const g = &matrix->grid->layout;
    for (int64_t z = leaf->cells.z0; z < leaf->cells.z1; z++)
        for (int64_t x = leaf->cells.x0; x < leaf->cells.x1; x++) {
            hb_entry entries[HB_NODE_ENTRIES];
            const int count = hb_matrix_entries(matrix, x - g->x0, z - g->z0, entries);
            for (const hb_entry *e = entries; e < entries + count; e++) {
                const int i = hb_leaf_index(leaf, e->x[0], e->z[0]);
                const int j = hb_leaf_index(leaf, e->x[1], e->z[1]);
                hb_dense_set(front, hb_max(i, j), hb_min(i, j), e->value);
            }
        }
}

static void assemble_half(const factor_job *job, const hb_front *half, const hb_dense *front) {
    const hb_dense update = update_of(job, half);
    const hb_run *const end = half->runs + HB_RING_SIDES;
    int left = 0;
    for (const hb_run *across = half->runs; across < end; left += across++->count) {
        int top = left;
        for (const hb_run *down = across; down < end && down->count > 0; top += down++->count) {
            const hb_dense from = hb_dense_part(&update, top, left, down->count, across->count);
            const hb_dense to = hb_dense_part(front, down->in_parent, across->in_parent,
                                              down->count, across->count);
            job->kernels->add(&from, &to);
        }
    }
}

static void mirror_lower_triangle(hb_dense lower, hb_dense full) {
    for (int64_t j = 0; j < lower.rows; j++)
        for (int64_t i = j; i < lower.rows; i++) {
            const double complex value = hb_dense_get(&lower, i, j);
            hb_dense_set(&full, i, j, value);
            hb_dense_set(&full, j, i, value);
        }
}

// Stores P^-1 and -C P^-1, and replaces R by R - C P^-1 C'.
static void eliminate_panel(factor_job *job, const hb_front *f, const hb_dense *front, int first) {
    const int width = hb_panel_width(f, first);
    const int next = first + width;
    const int size = hb_front_size(f);
    const hb_dense c = hb_dense_part(front, next, first, size - next, width);
    const hb_dense r = hb_dense_part(front, next, next, size - next, size - next);
    const hb_dense inverse = hb_dense_part(front, 0, size, width, width);
    const hb_dense coupling = hb_dense_part(front, 0, size + width, size - next, width);
    mirror_lower_triangle(hb_dense_part(front, first, first, width, width), inverse);
    if (!job->kernels->invert(&inverse)) {
#pragma omp atomic write
        job->singular = true;
    }
    job->kernels->multiply((hb_product){-1}, &c, &inverse, &coupling);
    job->kernels->multiply((hb_product){1, .transposed = true, .add = true, .lower = true},
                           &coupling, &c, &r);
    const hb_panel stored = hb_panel_at(job->tree, f, first);
    job->tree->kernels->narrow(&inverse, &stored.inverse);
    job->tree->kernels->narrow(&coupling, &stored.coupling);
}

static void factorise_front(void *data, const hb_front *f) {
    factor_job *const job = data;
    const hb_dense front = matrix_of(job, f);
    if (f->peer != HB_NO_RANK) {
        hb_pass_dense(job->tree->grid->context->comm, &front, f->peer, false);
        return;
    }
    if (f->halves[0])
        hb_visit_halves(job->tree, f, 0, factorise_front, job);
    job->kernels->clear_lower(&front);
    if (f->halves[0]) {
        assemble_half(job, f->halves[1], &front);
        assemble_half(job, f->halves[0], &front);
    } else {
        assemble_cells(job->matrix, f, &front);
    }
    for (int first = 0; first < f->pivot_count; first += HB_PANEL)
        eliminate_panel(job, f, &front, first);
}

hb_status hb_tree_factorise(const hb_tree *tree, const hb_matrix *matrix) {
    hb_context *const context = tree->grid->context;
    const int64_t values = tree->stack_sizes[0].matrix + tree->stack_sizes[1].matrix;
    factor_job job = {tree, matrix, context->backend->kernels[HB_DOUBLE]->dense,
                      hb_zeros_create((size_t)(values + 1) * sizeof(double complex))};
    const hb_status status =
        hb_all_ok(context->comm,
                  job.workspace ? HB_OK
                                : HB_FAIL(&context->message, HB_NO_MEMORY,
                                          "out of memory while factorising; use more nodes or "
                                          "fewer threads, or dmg on a grid that coarsens well"),
                  &context->message);
    if (status == HB_OK && job.workspace && tree->top) {
        const uint64_t mode = hb_flush_subnormals();
        factorise_front(&job, tree->top);
        hb_restore_subnormals(mode);
        const hb_dense update = update_of(&job, tree->top);
        if (tree->parent_rank != HB_NO_RANK)
            hb_pass_dense(context->comm, &update, tree->parent_rank, true);
    }
    hb_zeros_free(job.workspace);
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
