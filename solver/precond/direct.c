// The baseline: the whole system, assembled and factorised by MUMPS.
#include "solver/precond/precond.h"

#include "solver/direct/direct.h"

hb_status hb_mumps_precond_settle(hb_options *options, const hb_problem *problem,
                                  hb_message *message) {
    (void)options;
    (void)problem;
    return hb_check_direct_solver("mumps", message);
}

hb_status hb_mumps_precond_create(const hb_discretisation *d, const hb_options *options,
                                  hb_map *map) {
    (void)options;
    const hb_matrix matrix = d->scheme->matrix(d);
    return hb_direct_solver_named("mumps")->create(&matrix, d->precision, map);
}
