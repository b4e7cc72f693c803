// What each preconditioner is expected to need on a 3D grid. The fields are counted, and the
// factors and iterations are fitted to solves of the model problems with absorbing sides.
#include "solver/precond/demand.h"

#include "solver/precond/cslp.h"
#include "solver/precond/deflation.h"
#include "solver/precond/dmg_levels.h"
#include "solver/precond/last_level.h"
#include "solver/precond/work.h"
#include "solver/scheme/table.h"

// The first coarse level has an eighth of the nodes, and all of them together a seventh.
static const double NEXT_LEVEL = 1.0 / 8, ALL_COARSE_LEVELS = 1.0 / 7;

// On each coarse level of a V-cycle: b, x and the real kh.
static const double CYCLE_FIELDS = 2.5;

// For each node and each of the grid's width: the entries of a factor, and the bytes of workspace.
static const double DISSECTION_ENTRIES = 11.5, DISSECTION_WORKSPACE = 210;
static const double MUMPS_ENTRIES = 9.5;        // with its workspace
static const double COMPACT_MUMPS_ENTRIES = 16; // 27 points allow no oblique separators

// A basis is touched only as far as it is used, and its last step in part.
enum { DMG_ITERATIONS = 11, DEFLATION_ITERATIONS = 8, DIRECT_ITERATIONS = 2 };

// For each radian of phase across the grid.
static const double CSLP_ITERATIONS = 1.2, UNPRECONDITIONED_ITERATIONS = 10;
static const double CLOSED_STEPPING_ITERATIONS = 0.5;

static double radians_across(const hb_equation *equation) {
    return hb_expected_kh(equation) * (double)hb_longest_side(equation->size);
}

static double entry_bytes(bool in_single) {
    return in_single ? sizeof(float complex) : sizeof(double complex);
}

static double dissection_bytes(hb_index grid, bool in_single) {
    return (double)hb_nodes(grid) * hb_width_3d(grid) *
           (DISSECTION_ENTRIES * entry_bytes(in_single) + DISSECTION_WORKSPACE);
}

hb_demand hb_none_demand(const hb_equation *equation, const hb_options *options) {
    return (hb_demand){.fields = options->precondition ? 2 : 0,
                       .iterations = UNPRECONDITIONED_ITERATIONS * radians_across(equation)};
}

hb_demand hb_cslp_demand(const hb_equation *equation, const hb_options *options) {
    const double work = options->smooth_steps > HB_FUSED_STEPS ? 2 * (1 + ALL_COARSE_LEVELS) : 0;
    return (hb_demand){work + CYCLE_FIELDS * ALL_COARSE_LEVELS,
                       dissection_bytes(hb_cslp_last_grid(equation->size), hb_is_mixed(options)),
                       CSLP_ITERATIONS * radians_across(equation)};
}

// The fields of the Krylov method on deflation's last level, with that level's b and x.
static double coarse_solver_fields(const hb_equation *equation, const hb_options *options) {
    const hb_krylov_method *const method =
        hb_find(HB_NAMES(hb_coarse_krylov_methods), options->coarse_krylov);
    const double digits = -log10(options->coarse_tol);
    const double steps = fmin(0.4 * digits * radians_across(equation), options->coarse_max_iter);
    return 2 + method->work_count + method->step_count * steps;
}

hb_demand hb_deflation_demand(const hb_equation *equation, const hb_options *options) {
    hb_demand demand = hb_cslp_demand(equation, options);
    demand.fields += HB_DEFLATION_WORK + NEXT_LEVEL * coarse_solver_fields(equation, options);
    demand.iterations = DEFLATION_ITERATIONS;
    return demand;
}

hb_demand hb_tlkm_demand(const hb_equation *equation, const hb_options *options) {
    hb_demand demand = hb_deflation_demand(equation, options);
    demand.fields += HB_TLKM_WORK - HB_DEFLATION_WORK + NEXT_LEVEL * HB_TLKM_COARSE_WORK;
    demand.iterations *= 1.25;
    return demand;
}

// It has a third level from about 11 points per wavelength.
hb_demand hb_madp_demand(const hb_equation *equation, const hb_options *options) {
    hb_demand demand = hb_deflation_demand(equation, options);
    if (options->levels ? options->levels > 2 : hb_expected_kh(equation) <= 0.55)
        demand.fields += NEXT_LEVEL * (2 + HB_DEFLATION_WORK -
                                       (1 - NEXT_LEVEL) * coarse_solver_fields(equation, options));
    return demand;
}

hb_demand hb_dmg_demand(const hb_equation *equation, const hb_options *options) {
    const bool open = hb_equation_is_open(equation);
    const hb_index last =
        hb_dmg_last_grid(equation, hb_scheme_of(options, equation->size), hb_expected_kh(equation));
    const double share = (double)hb_nodes(last) / (double)hb_nodes(equation->size);
    const double further = (hb_scheme_of(options, equation->size)->coefficients - 1) / 2;
    hb_demand demand = {(CYCLE_FIELDS + further) * ALL_COARSE_LEVELS, .iterations = DMG_ITERATIONS};
    if (!hb_last_level_steps(options->last_level, last, open)) {
        demand.factor_bytes = dissection_bytes(last, hb_is_mixed(options) && open);
        return demand;
    }
    demand.fields += share * HB_STEPPING_VALUES / 2;
    if (!open)
        demand.iterations =
            fmax(DMG_ITERATIONS, CLOSED_STEPPING_ITERATIONS * radians_across(equation));
    return demand;
}

hb_demand hb_mumps_demand(const hb_equation *equation, const hb_options *options) {
    const bool is_compact = hb_scheme_of(options, equation->size)->has_layer;
    const double entries = (is_compact ? COMPACT_MUMPS_ENTRIES : MUMPS_ENTRIES) *
                           (double)hb_nodes(equation->size) * hb_width_3d(equation->size);
    return (hb_demand){2, entries * entry_bytes(hb_is_mixed(options)), DIRECT_ITERATIONS};
}

hb_demand hb_dissection_demand(const hb_equation *equation, const hb_options *options) {
    return (hb_demand){0, dissection_bytes(equation->size, hb_is_mixed(options)),
                       DIRECT_ITERATIONS};
}
