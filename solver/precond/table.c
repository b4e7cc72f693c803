// The table of preconditioners.
#include "solver/precond/table.h"

#include "solver/precond/cslp.h"
#include "solver/precond/deflation_defaults.h"
#include "solver/precond/deflation_levels.h"
#include "solver/precond/demand.h"
#include "solver/precond/dmg.h"
#include "solver/precond/factorised.h"
#include "solver/scheme/table.h"

#define CSLP_OPTIONS "shift", "smooth_steps", "smooth_weight"
#define COARSE_OPTIONS                                                                             \
    "coarse_op", "coarse_scaling", "coarse_loss", "coarse_krylov", "coarse_tol", "coarse_max_iter"

static const char *const READS_NOTHING[] = {NULL};
static const char *const CSLP_READS[] = {CSLP_OPTIONS, NULL};
static const char *const TLKM_READS[] = {CSLP_OPTIONS, COARSE_OPTIONS, NULL};
static const char *const DEFLATION_READS[] = {CSLP_OPTIONS, COARSE_OPTIONS, "coarse_precond", NULL};
static const char *const MADP_READS[] = {CSLP_OPTIONS,      COARSE_OPTIONS,  "coarse_precond",
                                         "levels",          "middle_krylov", "middle_tol",
                                         "middle_max_iter", "deep_cslp",     NULL};
static const char *const DMG_READS[] = {"last_level", "time_steps", NULL};

// The most iterations, for methods whose counts grow with the frequency and for the others.
enum { MANY = 5000, FEW = 300 };

// For a direct solver. It gets that far only towards a tolerance that rounding does not allow.
enum { AMPLE_BASIS = 30 };

enum { FIELD = sizeof(double complex) };

static bool if_flexible(const hb_krylov_method *method) {
    return method->flexible;
}

static bool unless_left(const hb_krylov_method *method) {
    return !method->left;
}

// A caller's own preconditioner may change between its applications.
static hb_status settle_none(hb_options *options, const hb_equation *equation,
                             hb_message *message) {
    (void)equation;
    HB_DEFAULT(options->krylov, options->precondition ? "fgmres" : "gmres-right");
    hb_default_precision(options, false);
    if (!hb_is_mixed(options))
        return HB_OK;
    return HB_REFUSE(message, "`precision` mixed runs the preconditioner in single precision, but "
                              "`precond` is none; use `precision` double");
}

const hb_preconditioner hb_preconditioners[] = {
    {"none", NULL, settle_none, READS_NOTHING, .demand_3d = hb_none_demand,
     .defaults = {.max_iter = MANY}},
    {"cslp", hb_cslp_create, hb_cslp_settle, CSLP_READS, .demand_3d = hb_cslp_demand,
     .defaults = {.max_iter = MANY}, .suits = hb_cslp_suits, .second_order_only = true,
     .bytes_per_node = FIELD},
    {"adef1", hb_adef1_create, hb_deflation_settle, DEFLATION_READS,
     .demand_3d = hb_deflation_demand,
     .defaults = {.max_iter = FEW, .coarse_op = "str-glk", .coarse_precond = "cslp"},
     .suits = hb_cslp_suits, .second_order_only = true, .bytes_per_node = 5 * FIELD,
     .allows_single_cycles = if_flexible},
    {"apd", hb_apd_create, hb_deflation_settle, DEFLATION_READS, .demand_3d = hb_deflation_demand,
     .defaults = {.max_iter = FEW, .coarse_op = "red-glk2", .coarse_precond = "cslp"},
     .defaults_3d = {.coarse_op = "sep-glk"}, .suits = hb_cslp_suits, .second_order_only = true,
     .bytes_per_node = 5 * FIELD, .allows_single_cycles = if_flexible},
    // Its coarse operator contains CSLP already.
    {"tlkm", hb_tlkm_create, hb_deflation_settle, TLKM_READS, .demand_3d = hb_tlkm_demand,
     .defaults = {.max_iter = FEW, .coarse_op = "red-o2", .coarse_precond = "none"},
     .suits = hb_cslp_suits, .second_order_only = true, .bytes_per_node = 6 * FIELD,
     .allows_single_cycles = if_flexible},
    {"dmg", hb_dmg_create, hb_dmg_settle, DMG_READS, .demand_3d = hb_dmg_demand,
     .defaults = {.krylov = "fgmres", .max_iter = FEW, .last_level = "dissection"},
     .defaults_3d = {.last_level = "auto"}, .adaptation = &hb_dmg_adaptation, .has_shortcut = true,
     .bytes_per_node = 2 * FIELD, .allows_single_cycles = unless_left, .describe = hb_dmg_describe},
    {"direct", hb_mumps_precond_create, hb_mumps_precond_settle, READS_NOTHING,
     .demand_3d = hb_mumps_demand,
     .defaults = {.krylov = "refinement", .precision = "double", .max_iter = FEW},
     .defaults_3d = {.krylov = "fgmres"}, .bytes_per_node = 40 * FIELD, .exact = true},
    {"dissection", hb_dissection_precond_create, hb_dissection_precond_settle, READS_NOTHING,
     .demand_3d = hb_dissection_demand,
     .defaults = {.krylov = "fgmres", .max_iter = FEW, .restart = AMPLE_BASIS},
     .bytes_per_node = 50 * FIELD, .exact = true, .allows_single_cycles = unless_left},
    {"madp", hb_madp_create, hb_madp_settle, MADP_READS, .demand_3d = hb_madp_demand,
     .defaults =
         {.krylov = "fgmres", .max_iter = FEW, .coarse_op = "sep-glk", .deep_cslp = "cycle"},
     .suits = hb_cslp_suits, .second_order_only = true, .has_shortcut = true,
     .bytes_per_node = 5 * FIELD, .allows_single_cycles = if_flexible,
     .describe = hb_madp_describe},
    {.name = NULL},
};

const hb_preconditioner *hb_preconditioner_of(const hb_options *options) {
    return hb_find(HB_NAMES(hb_preconditioners), options->precond);
}

hb_layer_kind hb_layer_for(const hb_options *options, hb_index grid) {
    if (!hb_scheme_of(options, grid)->has_layer)
        return HB_NO_LAYER;
    return hb_preconditioner_of(options)->exact ? HB_THIN_LAYER : HB_MILD_LAYER;
}

bool hb_cycles_in_single(const hb_options *options) {
    const hb_preconditioner *const precond = hb_preconditioner_of(options);
    return hb_is_mixed(options) && precond->allows_single_cycles &&
           precond->allows_single_cycles(hb_krylov_method_of(options)) && options->restart > 0 &&
           options->restart <= HB_LONGEST_SINGLE_CYCLE;
}
