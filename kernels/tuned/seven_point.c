// The tuned kernels of the 7-point scheme.
#include "kernels/tuned/seven_point_rows.h"

enum { ROW_LAG = 0 };

typedef struct {
    seven_point_row stencil;
    int64_t inner_begin, inner_end;
} diagonal_row;

INLINE diagonal_row diagonal_row_of(const hb_operator *a, hb_index start, column_span c) {
    diagonal_row d = {seven_point_row_for(a, start, c)};
    inner_columns(c, 1, d.stencil.row_sides == 0, &d.inner_begin, &d.inner_end);
    return d;
}

INLINE cvec diagonal_at(const diagonal_row *d, int64_t i, region in) {
    return diagonal_with(mass_at(&d->stencil, i, in));
}

INLINE const hb_field *diagonal_values(const hb_operator *a) {
    return a->kh;
}

// A cross keeps nothing from one vector to the next.
typedef struct {
    bool unused;
} row_walk;

INLINE row_walk begin_walk(const near_rows *near, int64_t i) {
    (void)near;
    (void)i;
    return (row_walk){false};
}

INLINE cvec walk_on(const row_walk *walk, const near_rows *near, int64_t i) {
    (void)walk;
    const column_pair at = columns_at(near, i);
    return cadd(cadd(near_vector(near, at, -1, 0, 0), near_vector(near, at, 1, 0, 0)),
                sum_of_nearest_rows(near, at));
}

// The kernels, which are written in terms of the above.
#include "kernels/tuned/fused_cycle_3d.h"
#include "kernels/tuned/stencil_kernels_3d.h"

// NOLINTBEGIN(readability-non-const-parameter): a tile_task may write to its scratch memory
DEFINE_TILE_TASK(first_jacobi_tile, FIRST_JACOBI)
DEFINE_TILE_TASK(jacobi_tile, JACOBI)
// NOLINTEND(readability-non-const-parameter)

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    run_by_tiles(team, y->layout, x ? jacobi_tile : first_jacobi_tile,
                 &(field_job){*a, weight, b, x, y});
}

const hb_stencil_kernels EXPORTED(seven_point) = {apply,   residual, converted_residual,
                                                  descend, ascend,   jacobi};
