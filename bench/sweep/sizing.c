// Cases of a sweep that are sized by their cores.
#include "bench/sweep/sizing.h"

#include "bench/model/problems.h"

#include <math.h>

// A good grid is refined by this, so that even a small one has the levels that decide how a cycle
// converges, and its iterations compare with those of a large one.
enum { REFINEMENT = 4 };

static hb_status set_grid(const model_problem *row, result_row *keys, hb_message *message) {
    int dimensions = 0;
    if (row_has_value(keys, COL_DIM))
        TRY(option_set(&(option){"dim", VALUE_COUNT}, row_text(keys, COL_DIM), &dimensions,
                       message));
    TRY(settle_dimensions(&dimensions, (hb_index){0}, message));
    model_problem model;
    TRY(model_in(row, dimensions, &model, message));
    if (row_has_value(keys, COL_GRID) || row_has_value(keys, COL_PPW))
        return REFUSE(message, "'unknowns-per-core' sets the grid; remove 'grid' and 'ppw'");
    const double cores =
        fmax(row_number(keys, COL_RANKS), 1) * fmax(row_number(keys, COL_THREADS), 1);
    const double unknowns = cores * row_number(keys, COL_UNKNOWNS_PER_CORE);
    const double cells_x =
        model_dimensions(&model) == 2
            ? sqrt(unknowns * model.width / model.depth)
            : model.width * cbrt(unknowns / (model.width * model.breadth * model.depth));
    const hb_size_3d coarse = hb_good_grid_3d(model_shape(&model), cells_x / REFINEMENT, false);
    const hb_index grid = {.x = REFINEMENT * (coarse.nx - 1) + 1,
                           .y = REFINEMENT * (coarse.ny - 1) + 1,
                           .z = REFINEMENT * (coarse.nz - 1) + 1};
    row_set(keys, COL_GRID, value_text(VALUE_SIZE, &grid));
    return HB_OK;
}

// kh is that of the slowest waves.
static hb_status set_waves(const model_problem *model, result_row *keys, hb_message *message) {
    if (!row_has_value(keys, COL_GRID) || row_has_value(keys, COL_K) ||
        row_has_value(keys, COL_FREQ))
        return REFUSE(message, "'kh' sets the wavenumber from the grid; give 'grid' or "
                               "'unknowns-per-core', and remove 'k' and 'freq'");
    hb_index grid = {0};
    TRY(option_set(&(option){"grid", VALUE_SIZE}, row_text(keys, COL_GRID), &grid, message));
    const double k = row_number(keys, COL_KH) * (double)(grid.x - 1) / model->width;
    if (model->slowest == 0)
        row_set_number(keys, COL_K, k);
    else
        row_set_number(keys, COL_FREQ, k * model->slowest / (2 * M_PI));
    return HB_OK;
}

hb_status size_case(result_row *keys, hb_message *message) {
    const bool by_cores = row_has_value(keys, COL_UNKNOWNS_PER_CORE);
    if (!by_cores && !row_has_value(keys, COL_KH))
        return HB_OK;
    const model_problem *const model =
        find_named(NAMES(model_problems), row_text(keys, COL_PROBLEM));
    if (!model)
        return REFUSE(message, "'unknowns-per-core' and 'kh' need a 'problem'; for a model of "
                               "your own give 'freq', and 'ppw' or 'grid'");
    if (by_cores)
        TRY(set_grid(model, keys, message));
    return row_has_value(keys, COL_KH) ? set_waves(model, keys, message) : HB_OK;
}
