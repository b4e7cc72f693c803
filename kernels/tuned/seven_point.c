// The tuned kernels of the 7-point scheme.
#include "kernels/tuned/seven_point_rows.h"

#include "kernels/tuned/stencil_3d.h"

enum { ROW_LAG = 0 };

typedef struct {
    seven_point_row stencil;
    int64_t inner_begin, inner_end;
} diagonal_row;

INLINE diagonal_row diagonal_row_of(const hb_operator *a, hb_index start, column_span c) {
    const int sides = sides_of_row(a->kh->layout, start);
    diagonal_row d = {seven_point_row_for(a, c, sides)};
    d.stencil.kh = (const real *)a->kh->re + hb_offset(a->kh->layout, start);
    inner_columns(c, 1, sides == 0, &d.inner_begin, &d.inner_end);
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

// The halves of a cycle, which are written in terms of the above.
#include "kernels/tuned/fused_cycle_3d.h"

#define DEFINE_TASK(name, form)                                                                    \
    static void name(const void *job, hb_box tile, real *scratch) {                                \
        (void)scratch;                                                                             \
        seven_point_on_tile(job, tile, form);                                                      \
    }

// NOLINTBEGIN(readability-non-const-parameter): a tile_task may write to its scratch memory
DEFINE_TASK(product_tile, PRODUCT)
DEFINE_TASK(residual_tile, RESIDUAL)
DEFINE_TASK(first_jacobi_tile, FIRST_JACOBI)
DEFINE_TASK(jacobi_tile, JACOBI)
// NOLINTEND(readability-non-const-parameter)

static void apply(const hb_team *team, const hb_operator *a, const hb_field *x, const hb_field *y) {
    run_by_tiles(team, y->layout, product_tile, &(field_job){*a, .u = x, .out = y});
}

static void residual(const hb_team *team, const hb_operator *a, const hb_field *b,
                     const hb_field *x, const hb_field *r) {
    run_by_tiles(team, r->layout, residual_tile, &(field_job){*a, .b = b, .u = x, .out = r});
}

static void jacobi(const hb_team *team, const hb_operator *a, double weight, const hb_field *b,
                   const hb_field *x, const hb_field *y) {
    run_by_tiles(team, y->layout, x ? jacobi_tile : first_jacobi_tile,
                 &(field_job){*a, weight, b, x, y});
}

// The job's weight is the scale. In a row where b is zero, this takes A x, and changes its sign.
static void converted_tile(const void *data, hb_box tile, real *scratch) {
    const field_job *const job = data;
    const planes u = planes_of(job->u);
    const planes b = planes_of(job->b);
    const hb_box support = hb_support(job->b);
    const row spare = take_row(&scratch, tile.end.x);
    plane_job one = plane_job_for(job, tile);
    for (int64_t z = tile.begin.z; z < tile.end.z; z++) {
        aim_at_depth(&one, &u, z);
        one.b = plane_at(&b, z);
        for (int64_t y = tile.begin.y; y < tile.end.y; y++) {
            const bool reads_b =
                hb_box_holds(support, (hb_index){.x = support.begin.x, .y = y, .z = z});
            if (reads_b)
                seven_point_on_row(&one, y, RESIDUAL, spare);
            else
                seven_point_on_row(&one, y, PRODUCT, spare);
            convert_row(spare, tile.end.x, reads_b ? job->weight : -job->weight, job->out,
                        (hb_index){.y = y, .z = z});
        }
    }
}

static void converted_residual(const hb_team *team, const hb_operator *a, double scale,
                               const hb_field *b, const hb_field *x, const hb_field *r) {
    run_by_tiles(team, r->layout, converted_tile, &(field_job){*a, scale, b, x, r});
}

const hb_stencil_kernels EXPORTED(seven_point) = {apply,   residual, converted_residual,
                                                  descend, ascend,   jacobi};
