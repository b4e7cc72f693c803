// The baseline: the whole system, assembled and factorised by MUMPS.
#include "solver/precond/precond.h"

#include "solver/direct/matrix.h"

hb_status hb_direct_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    (void)options;
    const hb_operator a = {kh, 1};
    const hb_matrix matrix = hb_five_point_matrix(&a);
    return hb_direct_solver_named("mumps")->create(&matrix, kh->precision, map);
}
