// Solving with the factors of a dissection tree: up it with the right-hand sides, then down it with
// the solutions. A front's vector holds the values of all right-hand sides for one node after
// another, so that several of them make matrix products.
#include "solver/direct/substitute.h"

#include <string.h>

// Values for each node. Several fill whole vectors, so that the products' slack falls on no other.
static int64_t width_for(int count) {
    return count == 1 ? 1 : hb_round_up(count, HB_DENSE_SLACK);
}

static int64_t vectors_end(const hb_tree *tree) {
    return tree->stack_sizes[0].vector + tree->stack_sizes[1].vector;
}

// The fronts' vectors, then the pivots' right-hand sides, which wait there for the way down.
size_t hb_substitution_bytes(const hb_tree *tree, int count) {
    return hb_tree_bytes(tree, width_for(count) *
                                   (vectors_end(tree) + tree->factor_size.pivot + HB_DENSE_SLACK));
}

static hb_dense vector_of(const hb_substitution *job, const hb_front *f) {
    const int64_t width = width_for(job->count);
    const int64_t room = hb_round_up(hb_front_size(f) + HB_DENSE_SLACK, HB_DENSE_SLACK);
    return hb_dense_on(job->workspace +
                           hb_tree_bytes(job->tree, width * hb_work_place_of(job->tree, f).vector),
                       job->tree->precision, width * hb_front_size(f), 1, width * room);
}

static hb_dense saved_of(const hb_substitution *job, const hb_front *f) {
    const int64_t width = width_for(job->count);
    const int64_t place = vectors_end(job->tree) + f->factors.pivot;
    return hb_dense_on(job->workspace + hb_tree_bytes(job->tree, width * place),
                       job->tree->precision, width * f->pivot_count, 1, width * f->pivot_count);
}

static hb_dense nodes_in(const hb_substitution *job, const hb_dense *v, int64_t first,
                         int64_t count) {
    return hb_dense_part(v, width_for(job->count) * first, 0, width_for(job->count) * count, 1);
}

static void copy_vector(const hb_dense *from, const hb_dense *to) {
    const size_t bytes = (size_t)from->rows * hb_real_bytes(from->precision);
    memcpy(to->re, from->re, bytes);
    memcpy(to->im, from->im, bytes);
}

static void clear_vector(const hb_dense *v) {
    memset(v->re, 0, (size_t)v->rows * hb_real_bytes(v->precision));
    memset(v->im, 0, (size_t)v->rows * hb_real_bytes(v->precision));
}

// y += M x, or M' x, for every right-hand side. With a row for each of them that is Y += X M'.
static void add_product(const hb_substitution *job, const hb_dense *m, bool transposed, hb_dense x,
                        hb_dense y) {
    const hb_dense_kernels *const kernels = job->tree->kernels;
    if (job->count == 1) {
        (transposed ? kernels->apply_transposed : kernels->apply)(m, &x, &y);
        return;
    }
    const int64_t width = width_for(job->count);
    const hb_dense xs = {x.re, x.im, width, x.rows / width, width, x.precision};
    const hb_dense ys = {y.re, y.im, width, y.rows / width, width, y.precision};
    kernels->multiply((hb_product){1, .transposed = !transposed, .add = true}, &xs, m, &ys);
}

// Copies between a leaf's own nodes in the fields and its vector, in values of `size` bytes.
static inline void copy_leaf_of(const hb_substitution *job, const hb_front *leaf, const hb_dense *v,
                                bool reading, size_t size) {
    const hb_box c = leaf->cells;
    const hb_layout *const g = job->b->layout;
    const size_t node_bytes = (size_t)width_for(job->count) * size;
    const int64_t columns = c.x1 - c.x0;
    for (int n = 0; n < job->count; n++) {
        const hb_field *const field = reading ? &job->b[n] : &job->x[n];
        char *const own[] = {v->re + (size_t)n * size, v->im + (size_t)n * size};
        for (int64_t z = c.z0; z < c.z1; z++) {
            const int64_t start = ((z - g->z0) * g->stride + c.x0 - g->x0) * (int64_t)size;
            char *const theirs[] = {(char *)field->re + start, (char *)field->im + start};
            for (int64_t x = 0; x < columns; x++) {
                const size_t at = (size_t)hb_leaf_index(leaf, c.x0 + x, z) * node_bytes;
                for (int part = 0; part < 2; part++) {
                    char *const in_field = theirs[part] + (size_t)x * size;
                    memcpy(reading ? own[part] + at : in_field, reading ? in_field : own[part] + at,
                           size);
                }
            }
        }
    }
}

static inline void copy_leaf(const hb_substitution *job, const hb_front *leaf, const hb_dense *v,
                             bool reading) {
    if (v->precision == HB_SINGLE)
        copy_leaf_of(job, leaf, v, reading, sizeof(float));
    else
        copy_leaf_of(job, leaf, v, reading, sizeof(double));
}

static void read_leaf(const hb_substitution *job, const hb_front *leaf, const hb_dense *v) {
    const hb_layout *const g = job->b->layout;
    const hb_box c = leaf->cells;
    if (c.x0 > 0 && c.z0 > 0 && c.x1 < g->global_nx && c.z1 < g->global_nz) {
        copy_leaf(job, leaf, v, true);
        return;
    }
    for (int n = 0; n < job->count; n++)
        for (int64_t z = c.z0; z < c.z1; z++)
            for (int64_t x = c.x0; x < c.x1; x++)
                hb_dense_set(
                    v, hb_leaf_index(leaf, x, z) * width_for(job->count) + n, 0,
                    hb_right_hand_side_at(job->mirrored, &job->b[n], x - g->x0, z - g->z0));
}

// Adds each half's ring to the front's vector, or else fills it from there.
static void pass_halves(const hb_substitution *job, const hb_front *f, const hb_dense *v,
                        bool upwards) {
    for (int i = 0; i < 2; i++) {
        const hb_front *const half = f->halves[i];
        const hb_dense theirs = vector_of(job, half);
        int first = half->pivot_count;
        for (const hb_run *run = half->runs; run < half->runs + HB_RING_SIDES;
             first += run++->count) {
            const hb_dense in_half = nodes_in(job, &theirs, first, run->count);
            const hb_dense in_front = nodes_in(job, v, run->in_parent, run->count);
            if (upwards)
                job->tree->kernels->add(&in_half, &in_front);
            else
                copy_vector(&in_front, &in_half);
        }
    }
}

static void pass_ring(const hb_substitution *job, const hb_front *f, int peer, bool sending) {
    hb_context *const context = job->tree->grid->context;
    const hb_phase left = hb_enter(context, HB_PHASE_HALO);
    const hb_dense v = vector_of(job, f);
    const hb_dense ring = nodes_in(job, &v, f->pivot_count, f->ring_count);
    hb_pass_dense(context->comm, &ring, peer, sending);
    if (sending) {
        context->statistics.messages++;
        context->statistics.message_bytes += (int64_t)hb_tree_bytes(job->tree, ring.rows);
    }
    hb_enter(context, left);
}

static bool holds_only_zeros(const hb_substitution *job, const hb_front *f) {
    return !f->merges && hb_box_nodes(hb_box_overlap(f->cells, job->nonzeros)) == 0;
}

// Keeps the pivots' right-hand sides, and passes their effect on to the ring.
static void climb(void *data, const hb_front *f) {
    const hb_substitution *const job = data;
    if (f->peer != HB_NO_RANK) {
        pass_ring(job, f, f->peer, false);
        return;
    }
    const hb_dense v = vector_of(job, f);
    const bool idle = holds_only_zeros(job, f);
    if (f->halves[0] && !idle)
        hb_visit_halves(job->tree, f, 0, climb, data);
    clear_vector(&v);
    if (idle)
        return;
    if (f->halves[0])
        pass_halves(job, f, &v, true);
    else
        read_leaf(job, f, &v);
    for (int first = 0; first < f->pivot_count; first += HB_PANEL) {
        const hb_dense m = hb_panel_at(job->tree, f, first).coupling;
        add_product(job, &m, false, nodes_in(job, &v, first, m.columns),
                    nodes_in(job, &v, first + m.columns, m.rows));
    }
    const hb_dense pivots = nodes_in(job, &v, 0, f->pivot_count);
    const hb_dense saved = saved_of(job, f);
    copy_vector(&pivots, &saved);
}

// The pivots' solutions, from the ring's.
static void descend(void *data, const hb_front *f) {
    const hb_substitution *const job = data;
    if (f->peer != HB_NO_RANK) {
        pass_ring(job, f, f->peer, true);
        return;
    }
    const hb_dense v = vector_of(job, f);
    const hb_dense saved = saved_of(job, f);
    const hb_dense pivots = nodes_in(job, &v, 0, f->pivot_count);
    clear_vector(&pivots);
    for (int first = (int)hb_round_up(f->pivot_count, HB_PANEL) - HB_PANEL; first >= 0;
         first -= HB_PANEL) {
        const hb_panel panel = hb_panel_at(job->tree, f, first);
        const int64_t width = panel.inverse.rows;
        const hb_dense own = nodes_in(job, &v, first, width);
        if (!holds_only_zeros(job, f))
            add_product(job, &panel.inverse, true, nodes_in(job, &saved, first, width), own);
        add_product(job, &panel.coupling, true,
                    nodes_in(job, &v, first + width, panel.coupling.rows), own);
    }
    if (f->halves[0]) {
        pass_halves(job, f, &v, false);
        hb_visit_halves(job->tree, f, 1, descend, data);
    } else {
        copy_leaf(job, f, &v, false);
    }
}

void hb_substitute(hb_substitution job) {
    const hb_tree *const tree = job.tree;
    if (!tree->top)
        return;
    hb_enter(tree->grid->context, HB_PHASE_COARSE);
    const uint64_t mode = hb_flush_subnormals();
    climb(&job, tree->top);
    if (tree->parent_rank != HB_NO_RANK) {
        pass_ring(&job, tree->top, tree->parent_rank, true);
        pass_ring(&job, tree->top, tree->parent_rank, false);
    }
    descend(&job, tree->top);
    hb_restore_subnormals(mode);
}
