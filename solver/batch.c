// Solving for many right-hand sides: one after another, or in batches where a direct solver gains.
#include "solver/batch.h"

enum {
    LARGEST_BATCH = 32,
    BATCH_ITERATIONS = 8 // after these, or once it gains little, a member goes on by itself
};

static const double LEAST_BATCH_GAIN = 0.5;

// What the batch has done for one member.
typedef struct {
    int iterations;
    double residuals[BATCH_ITERATIONS + 1]; // before the first, and after each
    hb_scaled r;
} progress;

typedef struct {
    const hb_right_hand_sides *all;
    size_t first;
    int count;
    progress done[LARGEST_BATCH];
} batch;

// A batch of one is solved in the solver's own x.
static hb_status take_up(hb_solver *s, const batch *b, int member) {
    if (b->count > 1)
        s->x = &s->iterates[member];
    return b->all->load(b->all->data, b->first + (size_t)member);
}

// In an open domain x starts from zero, and the first residual is b. That spares two sweeps if b
// has few rows.
static bool starts_from_b(const hb_solver *s) {
    return hb_is_open(&s->a) && s->b_is_sparse;
}

static double first_residual(const hb_solver *s, hb_scaled *r) {
    if (!starts_from_b(s)) {
        hb_start_iterate(s);
        return hb_true_residual(s, s->b_norm, r);
    }
    r->unit = 1;
    hb_clear(r->field);
    for (int64_t z = s->b_rows.z0; z < s->b_rows.z1; z++)
        for (int64_t x = 0; x < s->b->layout->nx; x++)
            hb_set(r->field, x, z, hb_get(s->b, x, z));
    return 1;
}

static bool stays_in_batch(const hb_solver *s, const progress *p) {
    const double residual = p->residuals[p->iterations];
    return residual > s->options.tol &&
           residual < LEAST_BATCH_GAIN * p->residuals[p->iterations - 1] &&
           p->iterations < hb_min(BATCH_ITERATIONS, s->options.max_iter);
}

// Iterative refinement of all the batch's iterates at once.
static hb_status refine(hb_solver *s, batch *b) {
    const hb_batching *const direct = s->precond.batching;
    void *const self = s->precond.self;
    int in_slot[LARGEST_BATCH]; // the member in each
    int slots = 0;
    for (int member = 0; member < b->count; member++) {
        progress *const p = &b->done[member];
        HB_TRY(take_up(s, b, member));
        if (s->b_norm == 0)
            continue;
        p->r.field = direct->field_for(self, slots);
        p->residuals[0] = first_residual(s, &p->r);
        direct->put(self, slots);
        in_slot[slots++] = member;
    }
    while (slots > 0) {
        HB_TRY(direct->run(self, slots));
        const int solved = slots;
        slots = 0;
        for (int slot = 0; slot < solved; slot++) {
            progress *const p = &b->done[in_slot[slot]];
            HB_TRY(take_up(s, b, in_slot[slot]));
            hb_correct_iterate(s, (hb_scaled){direct->get(self, slot), p->r.unit},
                               p->iterations == 0 && starts_from_b(s));
            const double before = p->residuals[p->iterations] * s->b_norm;
            p->r.field = direct->field_for(self, slots);
            p->residuals[++p->iterations] = hb_true_residual(s, before, &p->r);
            if (stays_in_batch(s, p)) {
                direct->put(self, slots);
                in_slot[slots++] = in_slot[slot];
            }
        }
    }
    return HB_OK;
}

// Adds one member's share of what a batch of `count` took.
static void add_share(hb_statistics *own, const hb_statistics *shared, int count) {
    own->solve_s += shared->solve_s / count;
    for (int phase = 0; phase < HB_PHASES; phase++)
        own->phase_s[phase] += shared->phase_s[phase] / count;
    for (int level = 0; level < HB_TIMED_LEVELS; level++)
        own->level_s[level] += shared->level_s[level] / count;
    own->messages += shared->messages / count;
    own->message_bytes += shared->message_bytes / count;
    own->reductions += shared->reductions / count;
}

// Takes x the rest of the way, from where the batch left it.
static hb_status complete(hb_solver *s, const progress *done) {
    hb_statistics *const result = &s->context.statistics;
    for (int i = 1; s->options.monitor && i <= done->iterations; i++)
        s->options.monitor(s->options.monitor_data, i, done->residuals[i]);
    result->iterations = result->cycles = done->iterations;
    result->residual = done->residuals[done->iterations];
    if (done->iterations == 0)
        hb_start_iterate(s);
    if (s->b_norm == 0 || (done->iterations > 0 && result->residual <= s->options.tol))
        return HB_OK;
    if (done->iterations == s->options.max_iter) {
        result->stop = HB_MAX_ITER;
        return HB_OK;
    }
    return hb_iterate(s, (hb_start){0});
}

static hb_status solve_batch(hb_solver *s, batch *b) {
    const hb_right_hand_sides *const all = b->all;
    if (b->count > 1)
        HB_TRY(refine(s, b));
    const hb_statistics shared = hb_end_solve(s);
    for (int member = 0; member < b->count; member++) {
        hb_begin_solve(s);
        HB_TRY(take_up(s, b, member));
        HB_TRY(complete(s, &b->done[member]));
        hb_enter(&s->context, HB_PHASE_OTHER);
        HB_TRY(all->store(all->data, b->first + (size_t)member));
        hb_statistics own = hb_end_solve(s);
        add_share(&own, &shared, b->count);
        HB_TRY(all->report(all->data, b->first + (size_t)member, &own));
    }
    hb_begin_solve(s);
    return HB_OK;
}

static hb_status make_room(hb_solver *s, size_t count) {
    const int wanted = count < LARGEST_BATCH ? (int)count : LARGEST_BATCH;
    const int64_t present = hb_max(s->batch_size, 1);
    if (wanted <= present || !s->precond.batching || s->krylov.method->left)
        return HB_OK;
    int slots = 0;
    HB_TRY(s->precond.batching->reserve(s->precond.self, wanted,
                                        hb_field_bytes(s->a.grid, HB_DOUBLE), &slots));
    if (slots <= present)
        return HB_OK;
    s->iterates = hb_fields_create(s->a.grid, HB_DOUBLE, slots);
    s->batch_size = s->iterates ? slots : 0;
    return s->iterates ? HB_OK : HB_NO_MEMORY;
}

hb_status hb_solve_all(hb_solver *s, const hb_right_hand_sides *all) {
    const hb_field *const own_x = s->x;
    hb_status status = make_room(s, all->count);
    const size_t size = (size_t)hb_max(s->batch_size, 1);
    for (size_t first = 0; status == HB_OK && first < all->count; first += size) {
        batch b = {all, first, (int)(all->count - first < size ? all->count - first : size)};
        status = solve_batch(s, &b);
        s->x = own_x;
    }
    return status;
}
