// The grid of a solve.
#include "bench/solve/grid_choice.h"

#include <math.h>

static const double DEFAULT_PPW = 10, DEFAULT_COMPACT_3D_PPW = 6;

// The cells of a grid on a user's domain number a multiple of a power of two each way: at least
// LEAST_MULTIPLE, and doubled while the shorter side holds MULTIPLES_TO_DOUBLE of them.
enum { LEAST_MULTIPLE = 4, MULTIPLES_TO_DOUBLE = 32 };

// A given grid may extend beyond a user's model, in depth and along y, by LEAST_MULTIPLE cells and
// this share of that side.
static const double MOST_OVERHANG = 0.125;

// In cells: what rounding may add to a length, and how far from square a model problem's may end.
static const double ROUNDING = 1e-9, MOST_MISFIT = 1e-6;

// The nodes along a side of this length, for so many cells across the model's width.
static int64_t nodes_over(const model_problem *m, double length, int64_t cells_x,
                          int64_t multiple) {
    if (length == 0)
        return 1;
    const double cells =
        fmin(ceil((double)cells_x * length / m->width - ROUNDING), 2.0 * HB_LONGEST_SIDE);
    return hb_round_up((int64_t)fmax(cells, HB_SHORTEST_SIDE - 1), multiple) + 1;
}

// It may extend a little beyond the model, in depth and along y, where the last samples then
// continue.
static hb_index covering_grid(const model_problem *m, int64_t cells_x, int64_t multiple) {
    return (hb_index){.x = cells_x + 1,
                      .y = nodes_over(m, m->breadth, cells_x, multiple),
                      .z = nodes_over(m, m->depth, cells_x, multiple)};
}

// A grid on a user's domain that coarsens well, with about this many cells across.
static hb_index coarsening_grid(const model_problem *m, double cells_x) {
    const double across = fmin(cells_x, 2.0 * HB_LONGEST_SIDE);
    const double shortest = m->breadth > 0 ? fmin(m->depth, m->breadth) : m->depth;
    int64_t multiple = LEAST_MULTIPLE;
    while (MULTIPLES_TO_DOUBLE * (double)multiple <= across * fmin(1, shortest / m->width))
        multiple *= 2;
    return covering_grid(m, hb_round_up((int64_t)ceil(across), multiple), multiple);
}

static bool fits_side(const solve_case *c, double length, int64_t cells_x, int64_t nodes) {
    const double cells = (double)cells_x * length / c->model.width;
    const double beyond = (double)(nodes - 1) - cells;
    if (c->settings.problem)
        return fabs(beyond) < MOST_MISFIT;
    return beyond >= -0.5 && beyond <= LEAST_MULTIPLE + MOST_OVERHANG * cells;
}

static bool fits_domain(const solve_case *c, hb_index grid) {
    return fits_side(c, c->model.breadth, grid.x - 1, grid.y) &&
           fits_side(c, c->model.depth, grid.x - 1, grid.z);
}

// In 3D the compact scheme's layer is padded until the whole coarsens, so any sizes will do.
static hb_index least_grid(const solve_case *c, double cells_x) {
    int64_t cells =
        (int64_t)fmax(ceil(fmin(cells_x, 2.0 * HB_LONGEST_SIDE) - ROUNDING), HB_SHORTEST_SIDE - 1);
    while (c->settings.problem && cells < HB_LONGEST_SIDE &&
           !fits_domain(c, covering_grid(&c->model, cells, 1)))
        cells++;
    return covering_grid(&c->model, cells, 1);
}

bool has_layer_in_3d(const solve_case *c) {
    return case_is_3d(c) && c->model.boundary == HB_SOMMERFELD && c->settings.solver.scheme &&
           equal(c->settings.solver.scheme, "compact");
}

static hb_index grid_near(const solve_case *c, double cells_x, bool at_least) {
    if (has_layer_in_3d(c))
        return least_grid(c, cells_x);
    if (!c->settings.problem)
        return coarsening_grid(&c->model, cells_x);
    const hb_size_3d good = hb_good_grid_3d(model_shape(&c->model), cells_x, at_least);
    return (hb_index){.x = good.nx, .y = good.ny, .z = good.nz};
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

static bool solver_takes(const solve_case *c, const char *scheme, hb_index grid, int ranks) {
    const hb_problem_3d problem = problem_on(c, grid);
    hb_options options = c->settings.solver;
    options.scheme = scheme;
    const bool too_coarse = scheme && equal(scheme, "compact") &&
                            case_wavelength(c) / problem.spacing < LEAST_COMPACT_PPW;
    return !too_coarse && hb_plan_solver_3d(&problem, &options, ranks, 0, &(hb_plan){0},
                                            &(hb_message){{0}}) == HB_OK;
}

bool compact_scheme_takes(const solve_case *c, hb_index grid, int ranks) {
    return solver_takes(c, "compact", grid, ranks);
}

// The first that is accepted of ever finer grids, from one with about so many cells across.
static bool find_grid(const solve_case *c, double cells_x, int ranks, hb_index *found) {
    static const double GROWTH = 1.03;
    for (int step = 0; cells_x * pow(GROWTH, step) < HB_LONGEST_SIDE; step++) {
        *found = grid_near(c, cells_x * pow(GROWTH, step), false);
        if (fits_domain(c, *found) && solver_takes(c, c->settings.solver.scheme, *found, ranks))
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
        say(message, "the cells of a %s grid are not square on a domain of %s", size_text(grid),
            case_extent_text(c, c->model.breadth, c->model.depth));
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

static double cells_across(const solve_case *c, double default_ppw) {
    return c->model.width * (c->settings.ppw != 0 ? c->settings.ppw : default_ppw) /
           case_wavelength(c);
}

hb_status choose_grid(solve_case *c, int ranks, hb_message *message) {
    solve_settings *const s = &c->settings;
    if (s->grid.x && s->ppw != 0)
        return REFUSE(message, "--grid and --ppw both set the grid; give only one");
    c->grid_is_given = s->grid.x;
    // In 3D the grid depends on the scheme, so that of a user's cube is settled first. The ranks
    // have no say in it, since a survey may be resumed on others.
    if (case_is_3d(c) && !s->problem && !s->solver.scheme &&
        compact_scheme_takes(
            c, s->grid.x ? s->grid : least_grid(c, cells_across(c, DEFAULT_COMPACT_3D_PPW)), 1))
        s->solver.scheme = "compact";
    if (!s->grid.x)
        s->grid = grid_near(
            c, cells_across(c, has_layer_in_3d(c) ? DEFAULT_COMPACT_3D_PPW : DEFAULT_PPW), true);
    c->problem = problem_on(c, s->grid);
    return check_grid(c, ranks, message);
}

const char *ppw_advice(const solve_case *c, double ppw) {
    return format("--ppw %.0f%s", ppw, c->grid_is_given ? " in place of --grid" : "");
}
