// Creating and freeing a solver.
#include "solver/solver.h"

#include "solver/grid/sizes.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static hb_block block_of(hb_box box) {
    return (hb_block){box.x0, box.z0, box.x1 - box.x0, box.z1 - box.z0};
}

hb_status hb_decompose(MPI_Comm comm, int64_t nx, int64_t nz, hb_block *block,
                       hb_message *message) {
    int rank = 0;
    int ranks = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    hb_partition partition;
    *message = (hb_message){{0}};
    HB_TRY(hb_partition_create(nx, nz, ranks, &partition, message));
    *block = block_of(hb_partition_block(&partition, rank));
    return HB_OK;
}

static hb_status check_problem(const hb_problem *p, hb_message *message) {
    if (!(p->spacing > 0 && isfinite(p->spacing)))
        return HB_REFUSE(message, "the spacing is %g; give a positive number", p->spacing);
    if (hb_min(p->block.nx, p->block.nz) < 0 || p->block.nx > p->nx || p->block.nz > p->nz)
        return HB_REFUSE(message,
                         "a rank's block does not fit the grid; take it from hb_decompose");
    if (!p->wavenumber && p->block.nx * p->block.nz > 0)
        return HB_REFUSE(message, "the problem has no wavenumbers");
    for (int64_t i = 0; i < p->block.nx * p->block.nz; i++)
        if (!(p->wavenumber[i] >= 0 && p->wavenumber[i] < INFINITY))
            return HB_REFUSE(message,
                             "the wavenumber at node (%" PRId64 ", %" PRId64 ") is %g; give finite "
                             "numbers that are not negative",
                             p->block.x0 + i % p->block.nx, p->block.z0 + i / p->block.nx,
                             p->wavenumber[i]);
    return HB_OK;
}

static const hb_field *create_kh(const hb_grid *grid, const hb_problem *p, hb_precision precision) {
    const hb_field *const kh = hb_real_field_create(grid, precision);
    if (!kh)
        return NULL;
#pragma omp parallel for num_threads(grid->context->team.threads)
    for (int64_t z = 0; z < p->block.nz; z++)
        for (int64_t x = 0; x < p->block.nx; x++)
            hb_set(kh, x, z, p->spacing * p->wavenumber[z * p->block.nx + x]);
    hb_fill_halo(kh, HB_HALO);
    return kh;
}

static hb_status precondition(void *self, const hb_field *x, const hb_field *y) {
    hb_solver *const s = self;
    s->context.statistics.cycles++;
    if (!s->single || s->cycles_in_single)
        return hb_apply(s->precond, x, y);
    hb_convert(&s->single[0], false, 1, x);
    HB_TRY(hb_apply(s->precond, &s->single[0], &s->single[1]));
    hb_convert(y, false, 1, &s->single[1]);
    return HB_OK;
}

static hb_status create_methods(hb_solver *s, const hb_problem *problem) {
    const hb_options *const o = &s->options;
    const hb_field *precond_kh = s->kh;
    if (strcmp(o->precision, "mixed") == 0) {
        precond_kh = create_kh(s->grid, problem, HB_SINGLE);
        s->single = precond_kh ? hb_fields_create(s->grid, HB_SINGLE, 2) : NULL;
        if (!s->single)
            return HB_NO_MEMORY;
    }
    s->cycles_in_single = hb_cycles_in_single(o);
    const hb_field *const krylov_kh = s->cycles_in_single ? precond_kh : s->kh;
    s->krylov = (hb_krylov){.method = hb_krylov_method_of(o),
                            .a = hb_helmholtz(krylov_kh),
                            .max_iter = o->max_iter,
                            .restart = o->restart,
                            .monitor = o->monitor,
                            .monitor_data = o->monitor_data};
    if (hb_preconditioner_of(o)->create)
        HB_TRY(hb_preconditioner_of(o)->create(precond_kh, o, &s->precond));
    if (s->precond.apply)
        s->krylov.m = (hb_map){precondition, s};
    return hb_krylov_setup(&s->krylov, s->grid, krylov_kh->precision);
}

static hb_status check(hb_solver *s, const hb_problem *problem, hb_partition *partition) {
    hb_context *const context = &s->context;
    HB_TRY(hb_options_resolve(&s->options, problem, &context->message));
    HB_TRY(hb_check_grid(&s->options, problem->nx, problem->nz, &context->message));
    HB_TRY(hb_partition_create(problem->nx, problem->nz, context->ranks, partition,
                               &context->message));
    return check_problem(problem, &context->message);
}

static hb_status build(hb_solver *s, const hb_problem *problem) {
    hb_context *const context = &s->context;
    hb_partition partition = {0};
    HB_TRY(hb_all_ok(context->comm, check(s, problem, &partition), &context->message));
    context->backend = hb_backend_find(s->options.isa);
    context->gather_below = s->options.gather;
    context->team = (hb_team){.threads = s->options.threads, .tile_width = s->options.block};
    HB_TRY(hb_grid_create(context, partition, problem->boundary == HB_DIRICHLET, &s->grid));
    HB_TRY(hb_caller_create(s->grid, problem->block, &s->caller));
    hb_problem own = *problem;
    if (s->caller) {
        own.block = block_of(hb_partition_block(&partition, context->rank));
        own.wavenumber = hb_caller_fetch(s->caller, problem->wavenumber, 1);
    }
    if (s->options.precondition)
        HB_TRY(hb_callback_create(s, problem->block, &s->precond));
    s->kh = create_kh(s->grid, &own, HB_DOUBLE);
    s->b = s->kh ? hb_fields_create(s->grid, HB_DOUBLE, 3) : NULL;
    if (!s->b)
        return HB_NO_MEMORY;
    s->x = s->b + 1;
    s->r = s->b + 2;
    return create_methods(s, &own);
}

hb_status hb_solver_create(MPI_Comm comm, const hb_problem *problem, const hb_options *options,
                           hb_solver **solver, hb_message *message) {
    *solver = NULL;
    hb_solver *const s = calloc(1, sizeof *s);
    hb_status status =
        hb_all_ok(comm, s ? HB_OK : HB_FAIL(message, HB_NO_MEMORY, "out of memory"), message);
    if (status != HB_OK) {
        free(s);
        return status;
    }
    if (options)
        s->options = *options;
    s->spacing = problem->spacing;
    s->context.memory_limit = s->options.memory_limit;
    MPI_Comm_rank(comm, &s->context.rank);
    MPI_Comm_split(comm, 0, s->context.rank, &s->context.comm); // a duplicate, without attributes
    MPI_Comm_size(comm, &s->context.ranks);
    status = build(s, problem);
    *message = s->context.message;
    if (status != HB_OK) {
        hb_solver_free(s);
        return status;
    }
    hb_enter(&s->context, HB_PHASE_OTHER);
    s->context.on_phase = s->options.on_phase;
    s->context.on_phase_data = s->options.on_phase_data;
    *solver = s;
    return HB_OK;
}

const hb_options *hb_solver_options(const hb_solver *solver) {
    return &solver->options;
}

void hb_solver_free(hb_solver *solver) {
    if (!solver)
        return;
    hb_release_all(&solver->context);
    MPI_Comm_free(&solver->context.comm);
    free(solver);
}
