// The tuned kernels of the 7-point scheme.
#include "kernels/tuned/seven_point_rows.h"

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
