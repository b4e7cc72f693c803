// The multifrontal factorisation of a dissection tree. From the leaves up, each front is assembled
// from the matrix's entries or its children's updates, and its pivots are eliminated by block
// Gaussian elimination, a panel at a time:
//
//     [ P  C' ]    gives the factors P^-1 and -C P^-1, and leaves R - C P^-1 C'.
//     [ C  R  ]
//
// Only the lower triangle counts, and pivots are chosen within a panel. A shared front is
// eliminated in another way, which gauss_jordan.h describes.
//
// It works in double precision, whatever the factors are stored in. Some boxes of the grid nearly
// resonate, and the errors grow with the square of their condition number.
#include "solver/direct/factorise.h"

#include "solver/direct/extend_add.h"
#include "solver/direct/gauss_jordan.h"
#include "solver/direct/inverse.h"
#include "solver/direct/tasks.h"

typedef struct {
    const hb_tree *tree;
    const hb_matrix *matrix;
    const hb_dense_kernels *kernels;
    double complex *workspace;
    void *extend_add_room;
    bool singular; // whether any front of this rank was
} factor_job;

// This rank's part. It is followed by room for a panel.
static hb_dense matrix_of(const factor_job *job, const hb_front *f) {
    const int rows = hb_own_rows(f, hb_front_size(f));
    return hb_dense_on(job->workspace + hb_work_place_of(job->tree, f).matrix, HB_DOUBLE, rows,
                       hb_own_columns(f, hb_front_size(f)), hb_column_room(rows));
}

// What a front of this rank alone passes on to its parent.
static hb_dense update_of(const factor_job *job, const hb_front *f) {
    const hb_dense all = matrix_of(job, f);
    return hb_dense_part(&all, f->pivot_count, f->pivot_count, f->border_count, f->border_count);
}

static void assemble_cells(const hb_matrix *matrix, const hb_front *leaf, const hb_dense *front) {
    const hb_layout *const g = &matrix->grid->layout;
    const hb_box cells = leaf->cells;
    for (hb_index cell = cells.begin; hb_box_holds(cells, cell); cell = hb_box_next(cells, cell)) {
        hb_entry entries[HB_NODE_ENTRIES];
        const int count = hb_matrix_entries(matrix, hb_minus(cell, g->origin), entries);
        for (const hb_entry *e = entries; e < entries + count; e++) {
            const int i = hb_leaf_index(leaf, e->nodes[0]);
            const int j = hb_leaf_index(leaf, e->nodes[1]);
            hb_dense_set(front, hb_max(i, j), hb_min(i, j), e->value);
        }
    }
}

// Adds what falls into the front's columns from `first` up to `end`.
static void assemble_child(const factor_job *job, const hb_front *child, const hb_dense *front,
                           int first, int end) {
    const hb_dense update = update_of(job, child);
    for (hb_run across = hb_first_run(child); across.length > 0;
         across = hb_next_run(child, across)) {
        const int64_t skipped = hb_max(first - across.in_parent, 0);
        const int64_t width = hb_min(across.length, end - across.in_parent) - skipped;
        for (hb_run down = across; width > 0 && down.length > 0; down = hb_next_run(child, down)) {
            const int64_t above = down.in_border == across.in_border ? skipped : 0;
            const hb_dense from =
                hb_dense_part(&update, down.in_border + above, across.in_border + skipped,
                              down.length - above, width);
            const hb_dense to = hb_dense_part(front, down.in_parent + above,
                                              across.in_parent + skipped, from.rows, width);
            job->kernels->add(&from, &to);
        }
    }
}

static void note_singular(factor_job *job) {
#pragma omp atomic write
    job->singular = true;
}

static void symmetrise(hb_dense lower, hb_dense full) {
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
    const hb_dense p = hb_dense_part(front, first, first, width, width);
    const hb_dense c = hb_dense_part(front, next, first, size - next, width);
    const hb_dense r = hb_dense_part(front, next, next, size - next, size - next);
    const hb_dense inverse = hb_dense_part(front, 0, size, width, width);
    const hb_dense coupling = hb_dense_part(front, 0, size + width, size - next, width);
    symmetrise(p, inverse);
    if (!job->kernels->invert(&inverse))
        note_singular(job);
    job->kernels->multiply((hb_product){-1}, &c, &inverse, &coupling);
    job->kernels->multiply((hb_product){1, .transposed = true, .add = true, .lower = true},
                           &coupling, &c, &r);
    const hb_panel stored = hb_panel_at(job->tree, f, first);
    hb_store_inverse(job->tree, f, &p, &inverse, &stored);
    job->tree->kernels->round_to_storage(&coupling, &stored.coupling);
}

static void factorise_alone(factor_job *job, const hb_front *f) {
    const hb_dense front = matrix_of(job, f);
    job->kernels->clear_lower(&front);
    if (f->children[0]) {
        assemble_child(job, f->children[1], &front, 0, hb_front_size(f));
        assemble_child(job, f->children[0], &front, 0, hb_front_size(f));
    } else {
        assemble_cells(job->matrix, f, &front);
    }
    for (int first = 0; first < f->pivot_count; first += HB_PANEL)
        eliminate_panel(job, f, &front, first);
}

typedef struct {
    const factor_job *job;
    const hb_front *front;
    hb_dense matrix;
} shared_job;

// Clears the columns, and adds the children if this rank has both.
static void begin_columns(const void *data, int first, int count) {
    const shared_job *const s = data;
    const int top = hb_top_row(s->front, first);
    const hb_dense columns = hb_dense_part(&s->matrix, top, first, s->matrix.rows - top, count);
    hb_dense_clear(&columns);
    if (hb_spans_ranks(s->front))
        return;
    for (int child = 0; child < 2; child++)
        assemble_child(s->job, s->front->children[child], &s->matrix, first, first + count);
}

static void fill_above_diagonal(const void *data, int first, int count) {
    const hb_dense m = ((const shared_job *)data)->matrix;
    for (int64_t i = 0; i < first + count; i++)
        for (int64_t j = hb_max(first, i + 1); j < first + count; j++)
            hb_dense_set(&m, i, j, hb_dense_get(&m, j, i));
}

static void factorise_shared(factor_job *job, const hb_front *f) {
    enum { PIECE = 16 };
    const shared_job s = {job, f, matrix_of(job, f)};
    const int threads = hb_threads_for(f->threads, s.matrix.rows * s.matrix.columns);
    hb_share_out(threads, (int)s.matrix.columns, PIECE, begin_columns, &s);
    if (hb_spans_ranks(f)) {
        const hb_dense child = matrix_of(job, f->children[0]);
        hb_extend_add(f, &child, &s.matrix, job->extend_add_room);
    } else {
        hb_share_out(threads, f->pivot_count, PIECE, fill_above_diagonal, &s);
    }
    if (!hb_gauss_jordan(job->tree, f, &s.matrix))
        note_singular(job);
}

static void factorise_front(void *job, const hb_front *f) {
    if (f->children[0])
        hb_visit_children(f, 0, factorise_front, job);
    if (f->distribution)
        factorise_shared(job, f);
    else
        factorise_alone(job, f);
}

static size_t extend_add_bytes(const hb_tree *tree) {
    int64_t most = 0;
    for (const hb_front *f = tree->root; f && hb_spans_ranks(f); f = f->children[0])
        most = hb_max(most, (int64_t)hb_extend_add_bytes(f));
    return (size_t)most;
}

// The workspace comes first: a method that goes on without this solver then loses no memory to it.
hb_status hb_tree_factorise(hb_tree *tree, const hb_matrix *matrix) {
    hb_context *const context = tree->grid->context;
    const size_t values = (size_t)(tree->stack_sizes[0].matrix + tree->stack_sizes[1].matrix);
    const size_t bytes = values * sizeof(double complex) + extend_add_bytes(tree);
    double complex *const workspace = hb_borrow(context, bytes);
    if (!workspace)
        return HB_NO_MEMORY;
    factor_job job = {tree, matrix, context->backend->kernels[HB_DOUBLE]->dense, workspace,
                      workspace + values};
    const hb_factor_place size = tree->factor_size;
    const size_t factor_bytes = hb_tree_bytes(tree, size.inverse + size.coupling + HB_DENSE_SLACK);
    tree->inverses = hb_allocate(context, factor_bytes + (size_t)size.panel * sizeof(bool));
    if (tree->inverses) {
        tree->couplings = tree->inverses + hb_tree_bytes(tree, size.inverse);
        tree->is_split = (bool *)(tree->inverses + factor_bytes);
        hb_visit_root(tree, factorise_front, &job);
    }
    hb_give_back(context, workspace, bytes);
    if (!tree->inverses)
        return HB_NO_MEMORY;
    return hb_all_ok(
        context->comm,
        job.singular
            ? HB_FAIL(&context->message, HB_FAILED,
                      "the matrix to be factorised is singular, as a part of the grid resonates; "
                      "give `shift` an imaginary part, or change the wavenumbers a little")
            : HB_OK,
        &context->message);
}
