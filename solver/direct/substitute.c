// Solving with the factors of a dissection tree: up it with the right-hand sides, then down it with
// the solutions. A front's vector holds the values of all right-hand sides for one node after
// another, so that several of them make matrix products.
#include "solver/direct/substitute.h"

#include "solver/direct/inverse.h"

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

// A front's own vector is number 0.
static hb_dense vector_at(const hb_substitution *job, const hb_front *f, int number,
                          int64_t nodes) {
    const int64_t width = width_for(job->count);
    const int64_t place = hb_work_place_of(job->tree, f).vector + number * hb_vector_room(f);
    return hb_dense_on(job->workspace + hb_tree_bytes(job->tree, width * place),
                       job->tree->precision, width * nodes, 1, width * hb_vector_room(f));
}

static hb_dense vector_of(const hb_substitution *job, const hb_front *f) {
    return vector_at(job, f, 0, hb_front_size(f));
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
    for (int i = 0; i < 2 && f->halves[i]; i++) {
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
                hb_dense_copy(&in_front, &in_half);
        }
    }
}

static bool holds_only_zeros(const hb_substitution *job, const hb_front *f) {
    return !hb_spans_ranks(f) && hb_box_nodes(hb_box_overlap(f->cells, job->nonzeros)) == 0;
}

// The vector's two planes must be back to back.
static void sum_over_ranks(const hb_substitution *job, const hb_front *f, const hb_dense *v) {
    if (!hb_spans_ranks(f))
        return;
    hb_context *const context = job->tree->grid->context;
    const hb_phase left = hb_enter(context, HB_PHASE_HALO);
    MPI_Allreduce(MPI_IN_PLACE, v->re, 2 * (int)v->rows,
                  v->precision == HB_SINGLE ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM, f->sharing->comm);
    context->statistics.messages++;
    context->statistics.message_bytes += (int64_t)hb_tree_bytes(job->tree, v->rows);
    hb_enter(context, left);
}

// Between a vector of a front's nodes from `first` on, and `own`, which has this rank's of them.
// Fills `own` with their negatives, or else adds it to them.
static void trade(const hb_substitution *job, hb_deal deal, int first, const hb_dense *all,
                  const hb_dense *own, bool taking) {
    const int64_t width = width_for(job->count);
    const int before = hb_dealt_before(deal, first);
    for (int place = 0; place * width < own->rows; place++) {
        const int64_t start = (hb_dealt_at(deal, before + place) - first) * width;
        for (int64_t i = 0; i < width; i++) {
            const double complex value = hb_dense_get(all, start + i, 0);
            if (taking)
                hb_dense_set(own, place * width + i, 0, -value);
            else
                hb_dense_set(all, start + i, 0, value + hb_dense_get(own, place * width + i, 0));
        }
    }
}

typedef struct {
    const hb_substitution *job;
    const hb_dense *m;
    bool transposed;
    hb_dense x, y;
} product;

static void add_piece(const void *data, int first, int count) {
    const product *const p = data;
    const hb_dense m = p->transposed ? hb_dense_part(p->m, 0, first, p->m->rows, count)
                                     : hb_dense_part(p->m, first, 0, count, p->m->columns);
    add_product(p->job, &m, p->transposed, p->x, nodes_in(p->job, &p->y, first, count));
}

// y -= M x, or M' x, where M is this rank's part of a shared factor. The vector `from` has the
// front's nodes from `first` on, of which x is this rank's.
static void subtract_shared(const hb_substitution *job, const hb_front *f, const hb_dense *m,
                            bool transposed, const hb_dense *from, int first, const hb_dense *y) {
    const product p = {job, m, transposed, vector_at(job, f, 1, transposed ? m->rows : m->columns),
                       *y};
    trade(job, transposed ? f->sharing->rows : f->sharing->columns, first, from, &p.x, true);
    const int threads = hb_threads_for(f->threads, m->rows * m->columns * job->count);
    const int64_t nodes = transposed ? m->columns : m->rows;
    hb_share_out(threads, (int)nodes, (int)hb_round_up(nodes / threads + 1, HB_DENSE_SLACK),
                 add_piece, &p);
}

// On the way up, a vector is the sum of those of the ranks.
static void climb_shared(const hb_substitution *job, const hb_front *f, const hb_dense *v,
                         const hb_dense *saved) {
    const hb_dense coupling = hb_shared_panel(job->tree, f).coupling;
    const hb_dense y = vector_at(job, f, 2, coupling.rows);
    const hb_dense ring = nodes_in(job, v, f->pivot_count, f->ring_count);
    sum_over_ranks(job, f, saved);
    hb_dense_clear(&y);
    subtract_shared(job, f, &coupling, false, saved, 0, &y);
    trade(job, f->sharing->rows, f->pivot_count, &ring, &y, false);
}

// Keeps the pivots' right-hand sides, and passes their effect on to the ring.
static void climb(void *data, const hb_front *f) {
    const hb_substitution *const job = data;
    const hb_dense v = vector_of(job, f);
    const bool idle = holds_only_zeros(job, f);
    if (f->halves[0] && !idle)
        hb_visit_halves(f, 0, climb, data);
    hb_dense_clear(&v);
    if (idle)
        return;
    if (f->halves[0])
        pass_halves(job, f, &v, true);
    else
        read_leaf(job, f, &v);
    for (int first = 0; !f->sharing && first < f->pivot_count; first += HB_PANEL) {
        const hb_dense m = hb_panel_at(job->tree, f, first).coupling;
        add_product(job, &m, false, nodes_in(job, &v, first, m.columns),
                    nodes_in(job, &v, first + m.columns, m.rows));
    }
    const hb_dense pivots = nodes_in(job, &v, 0, f->pivot_count);
    const hb_dense saved = saved_of(job, f);
    hb_dense_copy(&pivots, &saved);
    if (f->sharing)
        climb_shared(job, f, &v, &saved);
}

// y is zero so far.
static void apply_inverse(const hb_substitution *job, const hb_front *f, const hb_dense *inverse,
                          hb_dense x, hb_dense y) {
    if (hb_inverse_is_split(f, inverse))
        hb_apply_split_inverse(inverse, width_for(job->count), &x, &y);
    else
        add_product(job, inverse, true, x, y);
}

static void solve_pivots(const hb_substitution *job, const hb_front *f, const hb_dense *v) {
    const hb_dense saved = saved_of(job, f);
    const hb_dense pivots = nodes_in(job, v, 0, f->pivot_count);
    hb_dense_clear(&pivots);
    for (int first = (int)hb_round_up(f->pivot_count, HB_PANEL) - HB_PANEL; first >= 0;
         first -= HB_PANEL) {
        const hb_panel panel = hb_panel_at(job->tree, f, first);
        const int64_t width = panel.inverse.rows;
        const hb_dense own = nodes_in(job, v, first, width);
        if (!holds_only_zeros(job, f))
            apply_inverse(job, f, &panel.inverse, nodes_in(job, &saved, first, width), own);
        add_product(job, &panel.coupling, true,
                    nodes_in(job, v, first + width, panel.coupling.rows), own);
    }
}

// On the way down, every rank has the whole vector.
static void solve_shared_pivots(const hb_substitution *job, const hb_front *f, const hb_dense *v) {
    const hb_panel panel = hb_shared_panel(job->tree, f);
    const hb_dense saved = saved_of(job, f);
    const hb_dense y = vector_at(job, f, 2, panel.inverse.columns);
    const hb_dense ring = nodes_in(job, v, f->pivot_count, f->ring_count);
    const hb_dense pivots = nodes_in(job, v, 0, f->pivot_count);
    hb_dense_clear(&y);
    if (!holds_only_zeros(job, f))
        subtract_shared(job, f, &panel.inverse, true, &saved, 0, &y);
    subtract_shared(job, f, &panel.coupling, true, &ring, f->pivot_count, &y);
    hb_dense_clear(&saved);
    trade(job, f->sharing->columns, 0, &saved, &y, false);
    sum_over_ranks(job, f, &saved);
    hb_dense_copy(&saved, &pivots);
}

// The pivots' solutions, from the ring's.
static void descend(void *data, const hb_front *f) {
    const hb_substitution *const job = data;
    const hb_dense v = vector_of(job, f);
    if (f->sharing)
        solve_shared_pivots(job, f, &v);
    else
        solve_pivots(job, f, &v);
    if (f->halves[0]) {
        pass_halves(job, f, &v, false);
        hb_visit_halves(f, 1, descend, data);
    } else {
        copy_leaf(job, f, &v, false);
    }
}

static void climb_and_descend(void *job, const hb_front *root) {
    climb(job, root);
    descend(job, root);
}

void hb_substitute(hb_substitution job) {
    if (job.tree->root)
        hb_enter(job.tree->grid->context, HB_PHASE_COARSE);
    hb_visit_root(job.tree, climb_and_descend, &job);
}
