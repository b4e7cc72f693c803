// Solving with the factors of a dissection tree: up it with the right-hand side, then down it
// with the solution. A front's vector lives on the stack of the call that works on it.
#include "solver/direct/tree.h"

#include <string.h>

typedef struct {
    const hb_tree *tree;
    const hb_kernels *kernels;
    const hb_field *b, *x;
} solve_job;

// Values in either part of a front's vector.
static size_t vector_length(const hb_front *f) {
    return (size_t)f->pivot_count + (size_t)f->ring_count + HB_DENSE_SLACK;
}

static hb_array vector_in(const hb_front *f, double *storage) {
    return (hb_array){storage, storage + vector_length(f)};
}

static hb_array ring_of(const hb_front *f, hb_array v) {
    return (hb_array){v.re + f->pivot_count, v.im + f->pivot_count};
}

static void add_to_parent(const hb_front *half, hb_array v, hb_array parent) {
    const hb_array ring = ring_of(half, v);
    for (int i = 0; i < half->ring_count; i++) {
        parent.re[half->in_parent[i]] += ring.re[i];
        parent.im[half->in_parent[i]] += ring.im[i];
    }
}

static void take_from_parent(const hb_front *half, hb_array v, hb_array parent) {
    const hb_array ring = ring_of(half, v);
    for (int i = 0; i < half->ring_count; i++) {
        ring.re[i] = parent.re[half->in_parent[i]];
        ring.im[i] = parent.im[half->in_parent[i]];
    }
}

// Keeps the pivots' right-hand side, and passes its effect on to the ring.
static void step_up(const solve_job *job, const hb_front *f, hb_array v) {
    memcpy(f->saved.re, v.re, (size_t)f->pivot_count * sizeof(double));
    memcpy(f->saved.im, v.im, (size_t)f->pivot_count * sizeof(double));
    job->kernels->dense(&f->coupling, v, ring_of(f, v));
}

// The pivots' solution, from the ring's.
static void step_down(const solve_job *job, const hb_front *f, hb_array v) {
    memset(v.re, 0, (size_t)f->pivot_count * sizeof(double));
    memset(v.im, 0, (size_t)f->pivot_count * sizeof(double));
    job->kernels->dense_transposed(&f->coupling, ring_of(f, v), v);
    job->kernels->dense_transposed(&f->inverse, f->saved, v);
}

static void read_leaf(const solve_job *job, const hb_front *f, hb_array v) {
    const hb_layout *const g = job->b->layout;
    for (int64_t z = f->cells.z0; z < f->cells.z1; z++)
        for (int64_t x = f->cells.x0; x < f->cells.x1; x++) {
            const double complex value =
                hb_right_hand_side_at(job->tree->mirrored, job->b, x - g->x0, z - g->z0);
            const int i = hb_front_index(f, x, z);
            v.re[i] = creal(value);
            v.im[i] = cimag(value);
        }
}

static void write_leaf(const solve_job *job, const hb_front *f, hb_array v) {
    const hb_layout *const g = job->x->layout;
    for (int64_t z = f->cells.z0; z < f->cells.z1; z++)
        for (int64_t x = f->cells.x0; x < f->cells.x1; x++) {
            const int i = hb_front_index(f, x, z);
            hb_set(job->x, x - g->x0, z - g->z0, hb_complex(v.re[i], v.im[i]));
        }
}

static void climb(const solve_job *job, const hb_front *f, int task_depth, hb_array v) {
    memset(v.re, 0, 2 * vector_length(f) * sizeof(double));
    if (f->halves[0]) {
        double first_storage[2 * vector_length(f->halves[0])];
        double second_storage[2 * vector_length(f->halves[1])];
        const hb_array first = vector_in(f->halves[0], first_storage);
        const hb_array second = vector_in(f->halves[1], second_storage);
        if (task_depth > 0) {
#pragma omp task
            climb(job, f->halves[1], task_depth - 1, second);
            climb(job, f->halves[0], task_depth - 1, first);
#pragma omp taskwait
        } else {
            climb(job, f->halves[0], 0, first);
            climb(job, f->halves[1], 0, second);
        }
        add_to_parent(f->halves[0], first, v);
        add_to_parent(f->halves[1], second, v);
    } else {
        read_leaf(job, f, v);
    }
    step_up(job, f, v);
}

static void descend(const solve_job *job, const hb_front *f, int task_depth, hb_array v);

static void descend_half(const solve_job *job, const hb_front *half, int task_depth,
                         hb_array parent) {
    double storage[2 * vector_length(half)];
    const hb_array v = vector_in(half, storage);
    take_from_parent(half, v, parent);
    descend(job, half, task_depth, v);
}

static void descend(const solve_job *job, const hb_front *f, int task_depth, hb_array v) {
    step_down(job, f, v);
    if (!f->halves[0]) {
        write_leaf(job, f, v);
    } else if (task_depth > 0) {
#pragma omp task
        descend_half(job, f->halves[1], task_depth - 1, v);
        descend_half(job, f->halves[0], task_depth - 1, v);
#pragma omp taskwait
    } else {
        descend_half(job, f->halves[1], 0, v);
        descend_half(job, f->halves[0], 0, v);
    }
}

static void walk_subtree(const solve_job *job, hb_array v,
                         void (*walk)(const solve_job *, const hb_front *, int, hb_array)) {
    const hb_tree *const tree = job->tree;
    if (tree->task_depth == 0) {
        walk(job, tree->subtree, 0, v);
        return;
    }
#pragma omp parallel num_threads(tree->grid->context->team.threads)
    {
        const uint64_t mode = hb_flush_subnormals();
#pragma omp master
        walk(job, tree->subtree, tree->task_depth, v);
#pragma omp barrier
        hb_restore_subnormals(mode);
    }
}

// Sends a front's ring to another rank, or receives it from there.
static void pass_ring(hb_context *context, const hb_front *f, hb_array v, int peer, bool sending) {
    const hb_phase left = hb_enter(context, HB_PHASE_HALO);
    const int m = f->ring_count;
    const size_t bytes = (size_t)m * sizeof(double);
    const hb_array ring = ring_of(f, v);
    double packed[2 * m + 1];
    if (sending) {
        memcpy(packed, ring.re, bytes);
        memcpy(packed + m, ring.im, bytes);
        MPI_Send(packed, 2 * m, MPI_DOUBLE, peer, 0, context->comm);
        context->statistics.messages++;
        context->statistics.message_bytes += 2 * (int64_t)bytes;
    } else {
        MPI_Recv(packed, 2 * m, MPI_DOUBLE, peer, 0, context->comm, MPI_STATUS_IGNORE);
        memcpy(ring.re, packed, bytes);
        memcpy(ring.im, packed + m, bytes);
    }
    hb_enter(context, left);
}

// Turns the right-hand side on the ring of `f` into the solution there, through the merges from
// number `merge` on and the ranks above them.
static void solve_above(const solve_job *job, int merge, const hb_front *f, hb_array v) {
    const hb_tree *const tree = job->tree;
    hb_context *const context = tree->grid->context;
    if (merge == tree->merge_count) {
        if (tree->parent_rank >= 0) {
            pass_ring(context, f, v, tree->parent_rank, true);
            pass_ring(context, f, v, tree->parent_rank, false);
        }
        return;
    }
    const hb_front *const parent = tree->merges[merge];
    const hb_front *const stub = parent->halves[1];
    double parent_storage[2 * vector_length(parent)];
    double stub_storage[2 * vector_length(stub)];
    memset(parent_storage, 0, sizeof parent_storage);
    const hb_array whole = vector_in(parent, parent_storage);
    const hb_array far = vector_in(stub, stub_storage);
    pass_ring(context, stub, far, tree->peers[merge], false);
    add_to_parent(f, v, whole);
    add_to_parent(stub, far, whole);
    step_up(job, parent, whole);
    solve_above(job, merge + 1, parent, whole);
    step_down(job, parent, whole);
    take_from_parent(stub, far, whole);
    pass_ring(context, stub, far, tree->peers[merge], true);
    take_from_parent(f, v, whole);
}

static hb_status solve(void *self, const hb_field *b, const hb_field *x) {
    const hb_tree *const tree = self;
    if (!tree->subtree)
        return HB_OK;
    const solve_job job = {tree, hb_kernels_for(x, HB_PHASE_COARSE), b, x};
    const uint64_t mode = hb_flush_subnormals();
    double storage[2 * vector_length(tree->subtree)];
    const hb_array v = vector_in(tree->subtree, storage);
    walk_subtree(&job, v, climb);
    solve_above(&job, 0, tree->subtree, v);
    walk_subtree(&job, v, descend);
    hb_restore_subnormals(mode);
    return HB_OK;
}

hb_status hb_dissection_create(const hb_matrix *matrix, hb_precision precision, hb_map *inverse) {
    hb_tree *const tree = hb_allocate(matrix->grid->context, sizeof *tree);
    if (!tree)
        return HB_NO_MEMORY;
    HB_TRY(hb_tree_create(matrix->grid, precision, tree));
    tree->mirrored = matrix->mirrored;
    HB_TRY(hb_tree_factorise(tree, matrix, precision));
    *inverse = (hb_map){solve, tree};
    return HB_OK;
}
