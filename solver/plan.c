// Checking a problem and its options, and filling in the defaults. MPI need not be running.
#include "solver/plan.h"

#include "solver/estimate.h"
#include "solver/options.h"
#include "solver/precond/soonest.h"
#include "solver/precond/table.h"
#include "solver/scheme/table.h"

#include <math.h>
#include <omp.h>
#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-6;

enum { DEFAULT_GATHER = 1024 };

// Some compilers can be told to assume that there is no NaN without their saying so to the
// preprocessor, as Clang is by -fno-honor-nans and Intel's compiler by -fp-model=fast.
static hb_status check_arithmetic(hb_message *message) {
    const volatile double zero = 0;
    if (isnan(zero / zero) && isinf(1 / zero)) // NOLINT(misc-redundant-expression)
        return HB_OK;
    return HB_REFUSE(message,
                     "this build cannot tell NaN or infinity from a number, and would pass "
                     "a failed solve; compile with -fno-finite-math-only last, or with "
                     "-fp-model=precise for Intel's compiler");
}

static hb_status check_equation(const hb_equation *equation, hb_message *message) {
    if (!(equation->spacing > 0 && isfinite(equation->spacing)))
        return HB_REFUSE(message, "the spacing is %g; give a positive number", equation->spacing);
    if (equation->boundary != HB_SOMMERFELD && equation->boundary != HB_DIRICHLET)
        return HB_REFUSE(message, "the boundary is %d; give HB_SOMMERFELD or HB_DIRICHLET",
                         (int)equation->boundary);
    if (equation->free_surface && equation->boundary == HB_DIRICHLET)
        return HB_REFUSE(message,
                         "a Dirichlet boundary fixes the top already; leave out the free surface");
    if (equation->quality != 0 && !(equation->quality >= 1))
        return HB_REFUSE(
            message, "the quality factor is %g; give Q itself, which is 1 or more, not its inverse",
            equation->quality);
    return HB_OK;
}

static hb_status check_rim(const hb_equation *equation, const hb_options *o, hb_message *message) {
    const bool has_layer =
        hb_equation_is_open(equation) && hb_scheme_of(o, equation->size)->has_layer;
    if (equation->rim == 0 || (has_layer && hb_dimensions(equation->size) == 3 &&
                               equation->rim > 0 && equation->rim <= HB_SINC_REACH))
        return HB_OK;
    return HB_REFUSE(message,
                     "the medium has a rim of %d nodes, but only a 3D grid with an absorbing layer "
                     "takes one, of up to %d; give 0, or `scheme` compact",
                     equation->rim, HB_SINC_REACH);
}

static hb_status settle_machine(hb_options *o, hb_message *message) {
    const char *const fastest = hb_backend_find(NULL)->name;
    hb_fill_options(
        o,
        (hb_options){.isa = fastest, .threads = omp_get_max_threads(), .block = HB_DEFAULT_TILE});
    o->block = (int)hb_round_up(o->block, HB_TILE_MULTIPLE);
    if (hb_backend_find(o->isa))
        return HB_OK;
    return HB_REFUSE(message, "this processor cannot run `isa` %s; its best is %s", o->isa,
                     fastest);
}

// The methods that may be chosen when none is named, in order.
static const char *const CANDIDATES[] = {"dmg", "apd", "madp", NULL};

// The first that reads an option, or else the last.
static const char *precond_reading(const char *option) {
    const char *const *name = CANDIDATES;
    while (name[1] && !hb_option_applies(*name, option))
        name++;
    return *name;
}

// The first that reads all the options that are given. Failing that, one that reads some.
static const char *default_precond(const hb_options *o) {
    for (const char *const *name = CANDIDATES; *name; name++)
        if (!hb_idle_option(o, *name))
            return *name;
    return precond_reading(hb_idle_option(o, *CANDIDATES));
}

static hb_status choose_precond(hb_options *o, hb_message *message) {
    if (!o->precond)
        o->precond = o->precondition ? "none" : default_precond(o);
    if (o->precondition && hb_preconditioner_of(o)->create)
        return HB_REFUSE(message, "both `precondition` and `precond` %s are given; choose one",
                         o->precond);
    const char *const idle = hb_idle_option(o, o->precond);
    if (idle)
        return HB_REFUSE(message, "`%s` has no meaning with `precond` %s; leave it out, or use %s",
                         idle, o->precond, precond_reading(idle));
    return HB_OK;
}

static hb_status settle_scheme(hb_options *o, hb_index grid, hb_message *message) {
    const bool is_2d = hb_dimensions(grid) == 2;
    const char *const second_order = is_2d ? "five-point" : "seven-point";
    hb_fill_options(o, (hb_options){.scheme = second_order});
    if (!hb_scheme_of(o, grid))
        return HB_REFUSE(message, "`scheme` %s is for %dD grids, and this one is %dD; use %s",
                         o->scheme, is_2d ? 3 : 2, hb_dimensions(grid), second_order);
    if (strcmp(o->scheme, second_order) != 0 &&
        (hb_preconditioner_of(o)->second_order_only || o->precondition))
        return HB_REFUSE(message,
                         "%s works with `scheme` %s only; use that, or `precond` dmg, "
                         "dissection or direct",
                         o->precondition ? "`precondition`" : o->precond, second_order);
    return HB_OK;
}

static hb_status settle_options(hb_options *o, const hb_equation *equation, hb_message *message) {
    HB_TRY(hb_check_options(o, message));
    HB_TRY(settle_machine(o, message));
    HB_TRY(choose_precond(o, message));
    const hb_preconditioner *const precond = hb_preconditioner_of(o);
    if (hb_dimensions(equation->size) == 3)
        hb_fill_options(o, precond->defaults_3d);
    hb_fill_options(o, precond->defaults);
    hb_fill_options(o, (hb_options){.tol = DEFAULT_TOLERANCE});
    HB_TRY(settle_scheme(o, equation->size, message));
    HB_TRY(precond->settle(o, equation, message));
    hb_fill_options(o, (hb_options){.gather = DEFAULT_GATHER});
    if (hb_krylov_method_of(o)->stationary && !precond->exact)
        return HB_REFUSE(
            message, "`krylov` %s has no meaning with `precond` %s, which is not exact; use fgmres",
            o->krylov, o->precond);
    return HB_OK;
}

hb_status hb_plan_for(const hb_equation *equation, const hb_options *options, int ranks,
                      hb_plan *plan, hb_message *message) {
    *message = (hb_message){{0}};
    *plan = (hb_plan){.options = options ? *options : (hb_options){0}};
    HB_TRY(check_arithmetic(message));
    HB_TRY(settle_options(&plan->options, equation, message));
    HB_TRY(hb_check_grid(hb_preconditioner_of(&plan->options)->suits, equation->size, message));
    HB_TRY(check_equation(equation, message));
    HB_TRY(check_rim(equation, &plan->options, message));
    return hb_estimate_bytes(equation, &plan->options, ranks, &plan->least_bytes, message);
}

bool hb_size_suits(const hb_equation *equation, const hb_options *options, hb_message *cause) {
    hb_options settled = options ? *options : (hb_options){0};
    if (settle_options(&settled, equation, &(hb_message){{0}}) != HB_OK)
        return true;
    return hb_grid_obeys(hb_preconditioner_of(&settled)->suits, equation->size, cause);
}

const char *hb_soonest_for(const hb_equation *equation, const hb_options *options, int ranks,
                           hb_job job) {
    const hb_options given = options ? *options : (hb_options){0};
    const bool open =
        !given.precond && !given.krylov && !given.precision && !given.restart && !given.last_level;
    hb_plan plan;
    if (!open || hb_dimensions(equation->size) == 3 ||
        hb_plan_for(equation, options, ranks, &plan, &(hb_message){{0}}) != HB_OK ||
        strcmp(plan.options.precond, "dmg") != 0)
        return given.precond;
    return hb_dissection_is_sooner(equation, &plan.options, ranks, job) ? "dissection" : NULL;
}
