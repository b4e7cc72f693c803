// How many levels dmg takes. The last must still resolve the waves, and should be cheap.
#include "solver/precond/dmg_levels.h"

#include "solver/grid/sizes.h"
#include "solver/precond/last_level.h"

#include <math.h>

// The last level's greatest kH. A closed cavity needs its resonances placed more exactly. For the
// first coarse level it is worth trying a little more, as all else is a direct solve.
static const double OPEN_LIMIT = 2.2;
static const double CLOSED_LIMIT = 1.3;
static const double FIRST_LEVEL_GRACE = 1.1;

// Deep cycles converge more slowly, so the levels end once the last is cheap.
enum { AMPLE_LEVELS = 4, CHEAP_NODES = 16384, CHEAP_NODES_3D = 4096 };
enum { MULTIPLE = 1 << (AMPLE_LEVELS - 1) }; // of cells, which so many levels need

enum { SHORTEST_HALVED = 5 };

// What the number of levels depends on, apart from the grid's size.
typedef struct {
    bool open;
    hb_layer_kind layer;
    double kh; // the fine grid's greatest
} wave_regime;

// For the level that so many halvings lead to.
static double kh_limit(wave_regime regime, int halvings) {
    if (!regime.open)
        return CLOSED_LIMIT;
    return halvings == 1 && regime.layer == HB_MILD_LAYER ? FIRST_LEVEL_GRACE * OPEN_LIMIT
                                                          : OPEN_LIMIT;
}

static bool is_cheap(hb_index grid) {
    return hb_nodes(grid) <= (hb_dimensions(grid) == 2 ? CHEAP_NODES : CHEAP_NODES_3D);
}

// If the fine grid had this size. Also gives the last level's.
static int count_levels(wave_regime regime, hb_index grid, hb_index *last) {
    int levels = 1;
    while (regime.layer != HB_THIN_LAYER && ldexp(regime.kh, levels) <= kh_limit(regime, levels) &&
           hb_is_odd(grid) && hb_shortest_side(grid) >= SHORTEST_HALVED &&
           (levels < AMPLE_LEVELS || !is_cheap(grid))) {
        grid = hb_halved(grid);
        levels++;
    }
    *last = grid;
    return levels;
}

int hb_dmg_levels(const hb_discretisation *fine, const char *last_level) {
    hb_message *const message = &fine->grid->context->message;
    const wave_regime regime = {hb_is_open(fine), fine->layer_kind, fine->greatest_kh};
    const hb_index grid = hb_size_of(fine->grid);
    hb_index last;
    const int levels = count_levels(regime, grid, &last);
    if (2 * regime.kh > kh_limit(regime, 1))
        hb_warn(message,
                "at %.1f points per wavelength the grid is too coarse for dmg's levels, so it is "
                "%s, which takes more time and memory; they need %.1f or more",
                2 * M_PI / regime.kh,
                hb_last_level_steps(last_level, grid, regime.open) ? "stepped in time itself"
                                                                   : "factorised directly",
                4 * M_PI / kh_limit(regime, 1));
    else if (levels < AMPLE_LEVELS && !is_cheap(last) &&
             count_levels(regime, hb_cells_rounded_up(grid, MULTIPLE), &last) > levels)
        hb_warn(message,
                "dmg's levels end early on this grid, at an even size; one whose cells number a "
                "multiple of %d each way would take less time and memory",
                MULTIPLE);
    return levels;
}

// A layer pads the grid to a size that halves well.
hb_index hb_dmg_last_grid(const hb_equation *equation, const hb_scheme *scheme, double kh) {
    const bool open = hb_equation_is_open(equation);
    const bool layered = open && scheme->has_layer;
    hb_index last;
    count_levels((wave_regime){open, layered ? HB_MILD_LAYER : HB_NO_LAYER, kh},
                 layered ? hb_cells_rounded_up(equation->size, MULTIPLE) : equation->size, &last);
    return last;
}
