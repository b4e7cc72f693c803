// The solver on dmg's last level: a direct one, or in 3D time stepping.
#include "solver/precond/last_level.h"

#include "solver/direct/direct.h"
#include "solver/grid/vector.h"
#include "solver/precond/factorised.h"

#include <string.h>

const char *const hb_last_levels[] = {"dissection", "mumps", "stepping", "auto", NULL};

// An imaginary part of k^2 in the last level, relative to it, that blunts the sharpest local
// resonances: Marmousi at 80 Hz takes 13 cycles with it, and 60 with 1e-5.
static const double DAMPING = 2e-4;

// The most nodes of a 3D level that `auto` factorises, with work that grows with their square. In
// an open domain time stepping soon takes less. In a closed one the waves never leave, and
// factorising is the sooner until it takes 3 GB.
enum { FACTORISED_IF_OPEN = 1000, FACTORISED_IF_CLOSED = 150000 };

hb_status hb_check_last_level(const hb_options *options, hb_index grid, hb_message *message) {
    const char *const name = options->last_level;
    const bool may_step = strcmp(name, "stepping") == 0 || strcmp(name, "auto") == 0;
    if (options->time_steps && (!may_step || hb_dimensions(grid) == 2))
        return HB_REFUSE(message, "`time_steps` is for `last_level` stepping, in 3D; leave it out");
    if (strcmp(name, "stepping") == 0 && hb_dimensions(grid) == 2)
        return HB_REFUSE(message, "`last_level` stepping is for 3D, where factorising costs too "
                                  "much; in 2D use dissection");
    return strcmp(name, "mumps") == 0 ? hb_check_direct_solver(name, message) : HB_OK;
}

bool hb_last_level_steps(const char *name, hb_index last, bool open) {
    if (strcmp(name, "auto") != 0)
        return strcmp(name, "stepping") == 0;
    return hb_dimensions(last) == 3 &&
           hb_nodes(last) > (open ? FACTORISED_IF_OPEN : FACTORISED_IF_CLOSED);
}

// A solver in double precision, for fields in single.
typedef struct {
    hb_map inverse;
    const hb_field *b, *x;
} widened;

static hb_status solve_widened(void *self, const hb_field *b, const hb_field *x) {
    const widened *const w = self;
    hb_convert(w->b, false, 1, b);
    HB_TRY(hb_apply(w->inverse, w->b, w->x));
    hb_convert(x, false, 1, w->x);
    return HB_OK;
}

// Near a closed cavity's resonances, substituting in single precision would cost an iteration.
static hb_status factorise_matched(const hb_discretisation *d, const char *direct_solver,
                                   hb_map *inverse) {
    hb_factorise *const create = hb_direct_solver_named(direct_solver)->create;
    hb_matrix matched;
    HB_TRY(d->scheme->matched_matrix(d, DAMPING, &matched));
    if (hb_is_open(d) || d->precision == HB_DOUBLE)
        return create(&matched, d->precision, inverse);
    widened *const w = hb_allocate(d->grid->context, sizeof *w);
    const hb_field *const fields = w ? hb_fields_create(d->grid, HB_DOUBLE, 2) : NULL;
    if (!fields)
        return HB_NO_MEMORY;
    *w = (widened){.b = &fields[0], .x = &fields[1]};
    *inverse = (hb_map){solve_widened, w};
    return create(&matched, HB_DOUBLE, &w->inverse);
}

hb_status hb_last_solver_create(const hb_discretisation *d, const hb_options *options,
                                hb_last_solver *solver) {
    const char *const name = options->last_level;
    *solver = (hb_last_solver){.stepping = NULL};
    if (hb_last_level_steps(name, hb_size_of(d->grid), hb_is_open(d))) {
        HB_TRY(hb_stepping_create(d, DAMPING, options->time_steps, &solver->stepping));
        solver->inverse = hb_stepping_map(solver->stepping);
        return HB_OK;
    }
    const char *const direct = strcmp(name, "auto") == 0 ? "dissection" : name;
    return d->halvings == 0 ? hb_factorise_operator(d, direct, &solver->inverse)
                            : factorise_matched(d, direct, &solver->inverse);
}
