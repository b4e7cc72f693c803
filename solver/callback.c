// A caller's own preconditioner, as a map between fields.
#include "solver/solver.h"

typedef struct {
    hb_solver *solver;
    double complex *r, *z; // on the caller's block
} callback;

static hb_status apply(void *self, const hb_field *x, const hb_field *y) {
    const callback *const c = self;
    hb_solver *const s = c->solver;
    const hb_layout *const g = x->layout;
    hb_enter(&s->context, HB_PHASE_OTHER);
    hb_unload(x, 1 / (s->spacing * s->spacing), s->caller, c->r); // fields are scaled by h^2
    const int code = s->options.precondition(s->options.precondition_data, c->r, c->z);
    HB_TRY(hb_all_ok(s->context.comm,
                     code == 0 ? HB_OK
                               : HB_FAIL(&s->context.message, HB_FAILED,
                                         "the preconditioner returned %d on rank %d", code,
                                         s->context.rank),
                     &s->context.message));
    const double complex *const z = hb_on_own_block(s->caller, c->z);
    for (int64_t j = 0; j < g->nz; j++)
        for (int64_t i = 0; i < g->nx; i++)
            hb_set(y, i, j, g->dirichlet && hb_sides(g, i, j) ? 0 : z[j * g->nx + i]);
    return HB_OK;
}

hb_status hb_callback_create(hb_solver *solver, hb_block block, hb_map *map) {
    const size_t nodes = (size_t)(block.nx * block.nz);
    callback *const c =
        hb_allocate(&solver->context, sizeof *c + 2 * nodes * sizeof(double complex));
    if (!c)
        return HB_NO_MEMORY;
    *c = (callback){solver, (double complex *)(c + 1), (double complex *)(c + 1) + nodes};
    *map = (hb_map){apply, c};
    return HB_OK;
}
