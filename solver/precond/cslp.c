// The complex shifted Laplace preconditioner (Erlangga, Oosterlee and Vuik, SIAM J. Sci. Comput.
// 27, 2006):
//
//     M = -Laplacian - shift k^2,
//
// inverted by one V-cycle with damped Jacobi, full weighting, linear interpolation, and the same
// stencil on every level. The shift's imaginary part damps the waves that would defeat multigrid.
#include "solver/precond/cslp.h"

#include "solver/direct/dissection.h"

#include <math.h>

enum {
    COARSEST_SIDE = 9,
    // A larger last level would take most of a cycle's time.
    LARGEST_COARSEST = 128 * 128,
    LARGEST_COARSEST_3D = 32 * 32 * 32
};

static const hb_options PAPERS_CYCLE = {
    .shift = {true, 1, 0.5}, .smooth_weight = 0.8, .smooth_steps = 1};

// Its levels are so cheap that gathering one costs more, in a second exchange and in ranks that
// wait, until the blocks are tiny.
enum { GATHER_BELOW = 64 };

// The levels depend on the grid alone, never on the ranks. Also gives the last one's size.
static int count_levels(hb_index grid, hb_index *last) {
    int levels = 1;
    for (; hb_is_odd(grid) && hb_shortest_side(grid) > COARSEST_SIDE; grid = hb_halved(grid))
        levels++;
    *last = grid;
    return levels;
}

int hb_cslp_level_count(hb_index grid) {
    hb_index last;
    return count_levels(grid, &last);
}

hb_index hb_cslp_last_grid(hb_index grid) {
    hb_index last;
    count_levels(grid, &last);
    return last;
}

bool hb_cslp_suits(hb_index grid) {
    const hb_index last = hb_cslp_last_grid(grid);
    const int64_t largest = hb_dimensions(grid) == 2 ? LARGEST_COARSEST : LARGEST_COARSEST_3D;
    return hb_is_odd(grid) && (hb_is_odd(last) || hb_nodes(last) <= largest);
}

hb_status hb_cslp_settle_cycle(hb_options *options, hb_message *message) {
    if (!options->shift.given)
        options->shift = PAPERS_CYCLE.shift;
    HB_DEFAULT(options->smooth_weight, PAPERS_CYCLE.smooth_weight);
    HB_DEFAULT(options->smooth_steps, PAPERS_CYCLE.smooth_steps);
    HB_DEFAULT(options->gather, GATHER_BELOW);
    const hb_shift shift = options->shift;
    if (isfinite(shift.re) && isfinite(shift.im) && shift.im >= 0)
        return HB_OK;
    return HB_REFUSE(message,
                     "`shift` %g%+gi would amplify waves, as the operator is -Laplacian - shift "
                     "k^2; give an imaginary part that is not negative, as in 1+0.5i",
                     shift.re, shift.im);
}

hb_status hb_cslp_settle(hb_options *options, const hb_equation *equation, hb_message *message) {
    HB_DEFAULT(options->krylov, hb_equation_is_open(equation) ? "bicgstab" : "gmres-right");
    hb_default_precision(options, hb_krylov_method_of(options)->flexible);
    return hb_cslp_settle_cycle(options, message);
}

hb_status hb_cslp_levels(const hb_discretisation *d, const hb_options *options,
                         int ungathered_levels, hb_sampling sampling, hb_level **finest) {
    const hb_discretisation shifted =
        hb_shifted(d, hb_complex(options->shift.re, options->shift.im));
    const hb_multigrid_settings settings = {
        .levels = (int)hb_max(ungathered_levels, hb_cslp_level_count(hb_size_of(d->grid))),
        .ungathered_levels = ungathered_levels,
        .sampling = sampling,
        .smoother = {options->smooth_steps, {options->smooth_weight, options->smooth_weight}}};
    HB_TRY(hb_multigrid_create(&shifted, settings, finest));
    hb_level *const last = hb_last_level(*finest);
    hb_matrix matrix;
    HB_TRY(d->scheme->matrix(&last->discretisation, 0, &matrix));
    return hb_dissection_create(&matrix, d->precision, &last->solver);
}

hb_status hb_cslp_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    hb_level *finest = NULL;
    HB_TRY(hb_cslp_levels(d, options, 1, HB_INJECTED, &finest));
    *map = hb_cycle_map(finest);
    return HB_OK;
}
