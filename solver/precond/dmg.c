// Dispersion-matched multigrid: an unshifted V-cycle down to about three points per wavelength,
// where the matched operator is solved directly.
//
// Only that last level carries waves. Those above it just smooth, for which the 5-point operator
// does as well as a matched one.
#include "solver/precond/precond.h"

#include "solver/direct/direct.h"

#include <math.h>

// The last level's greatest kH. A closed cavity needs its resonances placed more exactly.
static const double OPEN_LIMIT = 2.2;
static const double CLOSED_LIMIT = 1.3;

// Imaginary parts of k^2 in the factorised matrix, relative to it. The first blunts the sharpest
// local resonances: Marmousi at 80 Hz takes 13 cycles with it, and 60 with 1e-5. The second keeps
// the pivot blocks of the fine grid's own matrix invertible in single precision.
static const double DAMPING = 2e-4;
static const double LEAST_DAMPING = 1e-4;

// Deep cycles converge more slowly, so the levels end once the last is cheap.
enum { AMPLE_DEPTH = 4, CHEAP_NODES = 16384 };

enum { SHORTEST_HALVED = 5, RESTART = 6 };

static const hb_level SMOOTHING = {.mirror = true, .sweeps = 2, .weight = {0.6, 1.2}};

hb_status hb_dmg_settle(hb_options *options, const hb_problem *problem, hb_message *message) {
    const hb_krylov_method *const method = hb_krylov_method_of(options);
    const bool open_and_right = hb_problem_is_open(problem) && !method->left;
    hb_default_precision(options, method->flexible || open_and_right);
    if (open_and_right && hb_is_mixed(options))
        hb_fill_options(options, (hb_options){.restart = RESTART});
    return hb_check_direct_solver(options->last_level, message);
}

static double kh_limit(const hb_discretisation *d) {
    return hb_is_open(d) ? OPEN_LIMIT : CLOSED_LIMIT;
}

static bool is_cheap(hb_size grid) {
    return grid.nx * grid.nz <= CHEAP_NODES;
}

static int depth_for(hb_size grid, double greatest_kh, double limit) {
    int depth = 1;
    while (ldexp(greatest_kh, depth) <= limit && hb_is_odd(grid) &&
           hb_min(grid.nx, grid.nz) >= SHORTEST_HALVED &&
           (depth < AMPLE_DEPTH || !is_cheap(grid))) {
        grid = hb_halved(grid);
        depth++;
    }
    return depth;
}

static void warn_of_few_levels(const hb_multigrid *mg, double greatest_kh) {
    enum { MULTIPLE = 1 << (AMPLE_DEPTH - 1) };
    const hb_discretisation *const fine = &mg->levels[0].discretisation;
    hb_message *const message = &fine->grid->context->message;
    const hb_size grid = hb_size_of(fine->grid);
    const hb_size better = {hb_round_up(grid.nx - 1, MULTIPLE) + 1,
                            hb_round_up(grid.nz - 1, MULTIPLE) + 1};
    const int depth = mg->plan.depth;
    if (depth == 1)
        hb_say(message,
               "at %.1f points per wavelength the grid is too coarse for dmg's levels, so it is "
               "factorised directly, which takes more time and memory; they need %.1f or more",
               2 * M_PI / greatest_kh, 4 * M_PI / kh_limit(fine));
    else if (depth < AMPLE_DEPTH && !is_cheap(hb_size_of(hb_last_level(mg)->grid)) &&
             depth_for(better, greatest_kh, kh_limit(fine)) > depth)
        hb_say(message,
               "dmg's levels end early on this grid, at an even size; one whose cells number a "
               "multiple of %d each way would take less time and memory",
               MULTIPLE);
}

hb_status hb_dmg_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    const double greatest_kh = hb_greatest_kh(d);
    const hb_multigrid_plan plan = {.depth =
                                        depth_for(hb_size_of(d->grid), greatest_kh, kh_limit(d)),
                                    .ungathered_levels = 1,
                                    .sampling = HB_AVERAGED,
                                    .smoothing = SMOOTHING};
    hb_multigrid *mg = NULL;
    HB_TRY(hb_multigrid_create(d, plan, &mg));
    warn_of_few_levels(mg, greatest_kh);
    hb_matrix last;
    if (plan.depth > 1) {
        HB_TRY(d->scheme->matched_matrix(hb_last_level(mg), ldexp(greatest_kh, plan.depth - 1),
                                         DAMPING, &last));
    } else {
        mg->levels[0].discretisation = hb_shifted(d, hb_complex(1, LEAST_DAMPING));
        last = d->scheme->matrix(hb_last_level(mg));
    }
    *map = hb_multigrid_map(mg);
    return hb_direct_solver_named(options->last_level)->create(&last, d->precision, &mg->last);
}
