// A Krylov method as a map, which is how it serves within another method.
#include "solver/krylov/inner.h"

typedef struct {
    hb_krylov krylov;
    hb_inner_role role;
    const hb_field *copy; // of b, when smoothing
    MPI_Comm ranks;       // that run it; MPI_COMM_NULL on the others
    bool owns_ranks;
} inner_solver;

static void count_solve(const inner_solver *self, hb_context *context, double seconds) {
    hb_statistics *const s = &context->statistics;
    const hb_krylov *const k = &self->krylov;
    if (self->role != HB_SMOOTHING)
        s->level_iterations[context->level] += k->iterations;
    if (self->role != HB_COARSE_SOLVE)
        return;
    hb_count_coarse_solve(context, k->iterations, seconds);
    s->coarse_failures += k->stop != HB_CONVERGED;
}

static hb_status solve(void *data, const hb_field *b, const hb_field *x) {
    inner_solver *const self = data;
    hb_krylov *const k = &self->krylov;
    hb_context *const context = hb_context_of(b);
    if (self->ranks == MPI_COMM_NULL)
        return HB_OK;
    const double start = MPI_Wtime();
    if (self->copy)
        hb_scale(self->copy, 1, b);
    k->fresh = true;
    k->reference = 0;
    k->iterations = 0;
    MPI_Comm before = context->summing;
    context->summing = self->ranks;
    const hb_status status = k->method->cycle(k, self->copy ? self->copy : b, x);
    context->summing = before;
    count_solve(self, context, MPI_Wtime() - start);
    return status;
}

static void release(void *data) {
    inner_solver *const self = data;
    if (self->owns_ranks && self->ranks != MPI_COMM_NULL)
        MPI_Comm_free(&self->ranks);
}

hb_status hb_inner_solver_create(hb_krylov settings, hb_inner_role role, bool stays_with_holders,
                                 const hb_grid *grid, hb_precision precision, hb_map *solver) {
    hb_context *const context = grid->context;
    inner_solver *const self = hb_allocate(context, sizeof *self);
    if (!self)
        return HB_NO_MEMORY;
    hb_on_release(context, release);
    *self = (inner_solver){settings, role, .ranks = context->comm};
    *solver = (hb_map){solve, self};
    self->owns_ranks =
        stays_with_holders && hb_box_nodes(hb_partition_parts(&grid->partition)) < context->ranks;
    if (self->owns_ranks)
        MPI_Comm_split(context->comm, hb_nodes(grid->layout.size) > 0 ? 0 : MPI_UNDEFINED, 0,
                       &self->ranks);
    if (role == HB_SMOOTHING) {
        self->copy = hb_fields_create(grid, precision, 1);
        if (!self->copy)
            return HB_NO_MEMORY;
    }
    return hb_krylov_setup(&self->krylov, grid, precision);
}
