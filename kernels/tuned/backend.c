// One tuned back end. The compiler's command line gives the precision, the instruction set's name
// and HB_VECTOR_BYTES.
#include "kernels/tuned/coarse.h"
#include "kernels/tuned/coarse_3d.h"
#include "kernels/tuned/dense_kernels.h"
#include "kernels/tuned/time_step.h"
#include "kernels/tuned/vector_kernels.h"

static bool is_2d(const hb_layout *grid) {
    return hb_dimensions(grid->global) == 2;
}

static size_t scratch_bytes(const hb_team *team, const hb_layout *largest) {
    const int64_t width = hb_min(team->tile_width, largest->size.x);
    const size_t values = is_2d(largest) ? (size_t)scratch_pitch(width) * 2 * SCRATCH_ROWS
                                         : scratch_values_3d(team, largest);
    const size_t products = sizeof(double complex) * HB_DOT_LEFT * HB_DOT_RIGHT;
    return (values * sizeof(real) + products) * (size_t)team->threads;
}

static void restriction(const hb_team *team, hb_transfer z, const hb_field *fine,
                        const hb_field *coarse) {
    if (is_2d(fine->layout))
        restriction_2d(team, z, fine, coarse);
    else
        run_by_tiles(team, fine->layout, restrict_tile, &(transfer_job){z, fine, coarse});
}

static void prolongation(const hb_team *team, hb_transfer z, const hb_field *coarse,
                         const hb_field *fine) {
    if (is_2d(fine->layout))
        prolongation_2d(team, z, coarse, fine);
    else
        run_by_tiles(team, fine->layout, prolong_tile, &(transfer_job){z, fine, coarse});
}

static void coarse(const hb_team *team, const hb_coarse_operator *e, const hb_field *x,
                   const hb_field *y) {
    (is_2d(y->layout) ? coarse_2d : coarse_3d)(team, e, x, y);
}

HB_SCHEMES(DECLARE_STENCIL)

const hb_kernels EXPORTED(kernels) = {scratch_bytes, {HB_SCHEMES(LIST_STENCIL)},
                                      restriction,   prolongation,
                                      coarse,        advance,
                                      dots,          combine,
                                      convert,       &dense};
