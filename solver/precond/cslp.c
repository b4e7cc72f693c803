// The complex shifted Laplacian, -Laplacian - shift k^2, inverted by one V-cycle: damped Jacobi,
// full weighting, bilinear interpolation, and the same stencil on every level.
#include "solver/precond/precond.h"

#include "solver/direct/direct.h"

#include <math.h>

enum {
    COARSEST_SIDE = 9,
    LARGEST_COARSEST = 128 * 128 // a larger last level would take most of a cycle's time
};

static const hb_options PAPERS_CYCLE = {
    .shift = {true, 1, 0.5}, .smooth_weight = 0.8, .smooth_steps = 1};

// Its levels are so cheap that gathering one costs more, in a second exchange and in ranks that
// wait, until the blocks are tiny.
enum { GATHER_BELOW = 64 };

// The levels depend on the grid alone, never on the ranks. Also gives the last one's size.
static int depth_of(hb_size grid, hb_size *last) {
    int depth = 1;
    for (; hb_is_odd(grid) && hb_min(grid.nx, grid.nz) > COARSEST_SIDE; grid = hb_halved(grid))
        depth++;
    *last = grid;
    return depth;
}

bool hb_cslp_suits(hb_size grid) {
    hb_size last;
    depth_of(grid, &last);
    return hb_is_odd(grid) && (hb_is_odd(last) || last.nx * last.nz <= LARGEST_COARSEST);
}

hb_status hb_cslp_settle_cycle(hb_options *options, hb_message *message) {
    hb_fill_options(options, PAPERS_CYCLE);
    hb_fill_options(options, (hb_options){.gather = GATHER_BELOW});
    const hb_shift shift = options->shift;
    if (isfinite(shift.re) && isfinite(shift.im) && shift.im >= 0)
        return HB_OK;
    return HB_REFUSE(message,
                     "`shift` %g%+gi would amplify waves, as the operator is -Laplacian - shift "
                     "k^2; give an imaginary part that is not negative, as in 1+0.5i",
                     shift.re, shift.im);
}

hb_status hb_cslp_settle(hb_options *options, const hb_problem *problem, hb_message *message) {
    hb_fill_options(
        options, (hb_options){.krylov = hb_problem_is_open(problem) ? "bicgstab" : "gmres-right"});
    hb_default_precision(options, hb_krylov_method_of(options)->flexible);
    return hb_cslp_settle_cycle(options, message);
}

hb_status hb_cslp_hierarchy(const hb_discretisation *d, const hb_options *options,
                            int ungathered_levels, hb_multigrid **multigrid) {
    const hb_discretisation shifted =
        hb_shifted(d, hb_complex(options->shift.re, options->shift.im));
    const hb_multigrid_plan plan = {
        .depth = (int)hb_max(ungathered_levels, depth_of(hb_size_of(d->grid), &(hb_size){0})),
        .ungathered_levels = ungathered_levels,
        .sampling = HB_INJECTED,
        .smoothing = {.sweeps = options->smooth_steps,
                      .weight = {options->smooth_weight, options->smooth_weight}}};
    HB_TRY(hb_multigrid_create(&shifted, plan, multigrid));
    hb_matrix last;
    HB_TRY(d->scheme->matrix(hb_last_level(*multigrid), 0, &last));
    return hb_dissection_create(&last, d->precision, &(*multigrid)->last);
}

hb_status hb_cslp_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    hb_multigrid *multigrid = NULL;
    HB_TRY(hb_cslp_hierarchy(d, options, 1, &multigrid));
    *map = hb_multigrid_map(multigrid);
    return HB_OK;
}
