// The grid of a solve.
#include "bench/solve/grid_choice.h"

#include <math.h>

static const double DEFAULT_PPW = 10;

// The cells of a grid on a user's domain number a multiple of a power of two each way: at least
// LEAST_MULTIPLE, and doubled while the shorter side holds MULTIPLES_TO_DOUBLE of them.
enum { LEAST_MULTIPLE = 4, MULTIPLES_TO_DOUBLE = 32 };

// A given grid may extend below a user's model by LEAST_MULTIPLE cells and this share of its depth.
static const double MOST_OVERHANG = 0.125;

// In cells: what rounding may add to a length, and how far from square a model problem's may end.
static const double ROUNDING = 1e-9, MOST_MISFIT = 1e-6;

// A grid on a user's domain with about this many cells across. So that it coarsens well, it may
// extend a little deeper than the model, whose last row then continues.
static hb_index covering_grid(const model_problem *m, double cells_x) {
    const double across = fmin(cells_x, 2.0 * HB_LONGEST_SIDE);
    int64_t multiple = LEAST_MULTIPLE;
    while (MULTIPLES_TO_DOUBLE * (double)multiple <= across * fmin(1, m->depth / m->width))
        multiple *= 2;
    const int64_t nx = hb_round_up((int64_t)ceil(across), multiple);
    const double down =
        fmin(ceil((double)nx * m->depth / m->width - ROUNDING), 2.0 * HB_LONGEST_SIDE);
    return hb_size_2d(nx + 1, hb_round_up((int64_t)fmax(down, 1), multiple) + 1);
}

static hb_index grid_near(const solve_case *c, double cells_x, bool at_least) {
    if (!c->settings.problem)
        return covering_grid(&c->model, cells_x);
    const hb_size_3d good = hb_good_grid_3d(model_shape(&c->model), cells_x, at_least);
    return (hb_index){.x = good.nx, .y = good.ny, .z = good.nz};
}

static bool fits_domain(const solve_case *c, hb_index grid) {
    const double cells_z = (double)(grid.x - 1) * c->model.depth / c->model.width;
    const double beyond = (double)(grid.z - 1) - cells_z;
    const double cells_y = (double)(grid.x - 1) * c->model.breadth / c->model.width;
    if (c->settings.problem)
        return fabs(beyond) < MOST_MISFIT && fabs((double)(grid.y - 1) - cells_y) < MOST_MISFIT;
    return beyond >= -0.5 && beyond <= LEAST_MULTIPLE + MOST_OVERHANG * cells_z;
}

static hb_problem_3d problem_on(const solve_case *c, hb_index grid) {
    return (hb_problem_3d){.nx = grid.x,
                           .ny = grid.y,
                           .nz = grid.z,
                           .spacing = c->model.width / (double)hb_max(grid.x - 1, 1),
                           .boundary = c->model.boundary,
                           .free_surface = c->settings.top && equal(c->settings.top, "free"),
                           .quality = c->settings.quality};
}

static bool solver_takes(const solve_case *c, hb_index grid, int ranks) {
    const hb_problem_3d problem = problem_on(c, grid);
    const char *const scheme = c->settings.solver.scheme;
    const bool too_coarse = scheme && equal(scheme, "compact") &&
                            case_wavelength(c) / problem.spacing < LEAST_COMPACT_PPW;
    return !too_coarse && hb_plan_solver_3d(&problem, &c->settings.solver, ranks, 0, &(hb_plan){0},
                                            &(hb_message){{0}}) == HB_OK;
}

// The first that is accepted of ever finer grids, from one with about so many cells across.
static bool find_grid(const solve_case *c, double cells_x, int ranks, hb_index *found) {
    static const double GROWTH = 1.03;
    for (int step = 0; cells_x * pow(GROWTH, step) < HB_LONGEST_SIDE; step++) {
        *found = grid_near(c, cells_x * pow(GROWTH, step), false);
        if (fits_domain(c, *found) && solver_takes(c, *found, ranks))
            return true;
    }
    return false;
}

// The library knows nothing of the domain's shape, so the advice is the program's own.
static hb_status check_grid(const solve_case *c, int ranks, hb_message *message) {
    const hb_index grid = c->settings.grid;
    const bool square = !c->grid_is_given || fits_domain(c, grid);
    if (square && hb_grid_suits_3d(&c->problem, &c->settings.solver, message))
        return HB_OK;
    if (!square)
        say(message, "the cells of a %s grid are not square on a domain of %g x %s%g",
            size_text(grid), c->model.width, case_is_3d(c) ? format("%g x ", c->model.breadth) : "",
            c->model.depth);
    hb_index near;
    if (find_grid(c, (double)hb_max(grid.x - 1, 1), ranks, &near))
        say_more(message, "; %sthe nearest grid that will do is %s",
                 c->grid_is_given ? "" : "give --grid, without --ppw: ", size_text(near));
    else if (!square) // another option is wrong too, and must be fixed first
        say_more(message, "%s", "; leave out --grid, and give --ppw");
    else
        return HB_OK;
    return HB_BAD_INPUT;
}

hb_status choose_grid(solve_case *c, int ranks, hb_message *message) {
    solve_settings *const s = &c->settings;
    if (s->grid.x && s->ppw != 0)
        return REFUSE(message, "--grid and --ppw both set the grid; give only one");
    c->grid_is_given = s->grid.x;
    if (!s->grid.x) {
        const double ppw = s->ppw != 0 ? s->ppw : DEFAULT_PPW;
        s->grid = grid_near(c, c->model.width * ppw / case_wavelength(c), true);
    }
    c->problem = problem_on(c, s->grid);
    return check_grid(c, ranks, message);
}

const char *ppw_advice(const solve_case *c, double ppw) {
    return format("--ppw %.0f%s", ppw, c->grid_is_given ? " in place of --grid" : "");
}
