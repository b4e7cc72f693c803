// Dispersion-matched multigrid: an unshifted V-cycle down to about three points per wavelength,
// where the matched operator is solved directly.
//
// Only that last level carries waves. Those above it just smooth, for which the scheme's own
// operator does as well as a matched one. Where the medium is too rough for the last level, that
// moves one grid finer, and in the end to the fine grid itself.
#include "solver/precond/work.h"

#include "solver/direct/direct.h"
#include "solver/grid/vector.h"

#include <math.h>

// The last level's greatest kH. A closed cavity needs its resonances placed more exactly. For the
// first coarse level it is worth trying a little more, as all else is a direct solve.
static const double OPEN_LIMIT = 2.2;
static const double CLOSED_LIMIT = 1.3;
static const double FIRST_LEVEL_GRACE = 1.1;

// An imaginary part of k^2 in the last level, relative to it, that blunts the sharpest local
// resonances: Marmousi at 80 Hz takes 13 cycles with it, and 60 with 1e-5.
static const double DAMPING = 2e-4;

// Deep cycles converge more slowly, so the levels end once the last is cheap.
enum { AMPLE_DEPTH = 4, CHEAP_NODES = 16384 };
enum { MULTIPLE = 1 << (AMPLE_DEPTH - 1) }; // of cells, which that depth needs

enum { SHORTEST_HALVED = 5, RESTART = 6, ITERATIONS_AFTER_MOVING = 6 };

typedef struct {
    hb_multigrid *multigrid;
    const char *direct_solver;
    int moves;
} dmg;

hb_status hb_dmg_settle(hb_options *options, const hb_problem *problem, hb_message *message) {
    const hb_krylov_method *const method = hb_krylov_method_of(options);
    const bool open_and_right = hb_problem_is_open(problem) && !method->left;
    hb_default_precision(options, method->flexible || open_and_right);
    if (open_and_right && hb_is_mixed(options))
        hb_fill_options(options, (hb_options){.restart = RESTART});
    return hb_check_direct_solver(options->last_level, message);
}

// What the number of levels depends on, apart from the grid's size.
typedef struct {
    bool open;
    hb_layer_kind layer;
    double kh; // the fine grid's greatest
} wave_regime;

static wave_regime regime_of(const hb_discretisation *fine) {
    return (wave_regime){hb_is_open(fine), fine->layer_kind, fine->greatest_kh};
}

// For the level that so many halvings lead to.
static double kh_limit(wave_regime regime, int halvings) {
    if (!regime.open)
        return CLOSED_LIMIT;
    return halvings == 1 && regime.layer == HB_MILD_LAYER ? FIRST_LEVEL_GRACE * OPEN_LIMIT
                                                          : OPEN_LIMIT;
}

static bool is_cheap(hb_size grid) {
    return grid.nx * grid.nz <= CHEAP_NODES;
}

// If the fine grid had this size.
static int depth_for(wave_regime regime, hb_size grid) {
    int depth = 1;
    while (regime.layer != HB_THIN_LAYER && ldexp(regime.kh, depth) <= kh_limit(regime, depth) &&
           hb_is_odd(grid) && hb_min(grid.nx, grid.nz) >= SHORTEST_HALVED &&
           (depth < AMPLE_DEPTH || !is_cheap(grid))) {
        grid = hb_halved(grid);
        depth++;
    }
    return depth;
}

static hb_size halving_well(hb_size grid) {
    return (hb_size){hb_round_up(grid.nx - 1, MULTIPLE) + 1,
                     hb_round_up(grid.nz - 1, MULTIPLE) + 1};
}

// A layer pads the grid to a size that halves well.
hb_size hb_dmg_last_grid(const hb_problem *problem, const hb_options *options, double kh) {
    const bool open = hb_problem_is_open(problem);
    const bool layered = open && hb_scheme_of(options)->has_layer;
    hb_size grid = {problem->nx, problem->nz};
    if (layered)
        grid = halving_well(grid);
    const int depth =
        depth_for((wave_regime){open, layered ? HB_MILD_LAYER : HB_NO_LAYER, kh}, grid);
    for (int level = 1; level < depth; level++)
        grid = hb_halved(grid);
    return grid;
}

static void warn_of_few_levels(const hb_multigrid *mg) {
    const hb_discretisation *const fine = &mg->levels[0].discretisation;
    hb_message *const message = &fine->grid->context->message;
    const wave_regime regime = regime_of(fine);
    const int depth = mg->plan.depth;
    if (2 * fine->greatest_kh > kh_limit(regime, 1))
        hb_warn(message,
                "at %.1f points per wavelength the grid is too coarse for dmg's levels, so it is "
                "factorised directly, which takes more time and memory; they need %.1f or more",
                2 * M_PI / fine->greatest_kh, 4 * M_PI / kh_limit(regime, 1));
    else if (depth < AMPLE_DEPTH && !is_cheap(hb_size_of(hb_last_level(mg)->grid)) &&
             depth_for(regime, halving_well(hb_size_of(fine->grid))) > depth)
        hb_warn(message,
                "dmg's levels end early on this grid, at an even size; one whose cells number a "
                "multiple of %d each way would take less time and memory",
                MULTIPLE);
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

// Makes that level the last.
static hb_status factorise_level(const dmg *self, int level) {
    hb_multigrid *const mg = self->multigrid;
    const hb_discretisation *const d = &mg->levels[level].discretisation;
    hb_map inverse;
    HB_TRY(level == 0 ? hb_factorise_operator(d, self->direct_solver, &inverse)
                      : factorise_matched(d, self->direct_solver, &inverse));
    mg->last = inverse;
    mg->plan.depth = level + 1;
    return HB_OK;
}

static hb_status cycle(void *self, const hb_field *b, const hb_field *x) {
    return hb_multigrid_cycle(((const dmg *)self)->multigrid, 0, b, x);
}

// Once the last level has moved to the fine grid, there is no shorter way.
static hb_status redo(void *self, const hb_field *b, const hb_field *x) {
    const hb_multigrid *const mg = ((const dmg *)self)->multigrid;
    if (mg->plan.depth == 1)
        return cycle(self, b, x);
    hb_multigrid_finish(mg, b, x);
    return HB_OK;
}

hb_status hb_dmg_create(const hb_discretisation *d, const hb_options *options, hb_map *map) {
    dmg *const self = hb_allocate(d->grid->context, sizeof *self);
    if (!self)
        return HB_NO_MEMORY;
    const double *const weights = d->scheme->jacobi_weights;
    const hb_multigrid_plan plan = {.depth = depth_for(regime_of(d), hb_size_of(d->grid)),
                                    .ungathered_levels = 1,
                                    .sampling = HB_AVERAGED,
                                    .smoothing = {.mirror = !d->scheme->has_layer,
                                                  .sweeps = 2,
                                                  .weight = {weights[0], weights[1]}}};
    self->direct_solver = options->last_level;
    HB_TRY(hb_multigrid_create(d, plan, &self->multigrid));
    warn_of_few_levels(self->multigrid);
    *map = (hb_map){cycle, self};
    if (plan.depth > 1)
        map->shortcut = (hb_shortcut){hb_multigrid_correction(self->multigrid), redo};
    return factorise_level(self, plan.depth - 1);
}

static hb_size size_on(const hb_multigrid *mg, int level) {
    return hb_size_of(mg->levels[level].discretisation.grid);
}

static double cost_of_moving(const void *self) {
    const hb_multigrid *const mg = ((const dmg *)self)->multigrid;
    const int finer = mg->plan.depth - 2;
    if (finer < 0)
        return INFINITY;
    const hb_size fine = size_on(mg, 0);
    return (hb_factorising_work(size_on(mg, finer)) +
            ITERATIONS_AFTER_MOVING * hb_iteration_work(fine, size_on(mg, finer))) /
           hb_iteration_work(fine, size_on(mg, finer + 1));
}

static hb_status move_last_level(void *data) {
    dmg *const self = data;
    HB_TRY(factorise_level(self, self->multigrid->plan.depth - 2));
    self->moves++;
    return HB_OK;
}

static void describe(const void *data, hb_statistics *statistics) {
    const dmg *const self = data;
    statistics->levels = self->multigrid->plan.depth;
    statistics->last_level_moves = self->moves;
}

const hb_adaptation hb_dmg_adaptation = {cost_of_moving, move_last_level, describe};
