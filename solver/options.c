// Checking a solver's options, and filling in those left out.
#include "solver/options.h"

#include "solver/grid/sizes.h"

#include <math.h>
#include <omp.h>
#include <string.h>

// Single precision cannot take a coarse solve further than this.
static const double SINGLE_FLOOR = 1e-5;

// A coarsest level beyond this size would take most of a V-cycle's time.
enum {
    LARGEST_COARSEST = 128 * 128,
    MOST_THREADS = 4096,
    GATHER_BELOW = 1024,
    DMG_RESTART = 6,
    LONGEST_IN_SINGLE = 20
};

const char *const hb_precisions[] = {"double", "mixed", NULL};
const char *const hb_coarse_scalings[] = {"consistent", "paper", NULL};
const char *const hb_coarse_preconds[] = {"cslp", "none", NULL};

const hb_preconditioner *hb_preconditioner_of(const hb_options *options) {
    return hb_find(HB_NAMES(hb_preconditioners), options->precond);
}

const hb_krylov_method *hb_krylov_method_of(const hb_options *options) {
    return hb_find(HB_NAMES(hb_krylov_methods), options->krylov);
}

static hb_status choose(const char **value, const char *fallback, hb_names names,
                        const char *option, hb_message *message) {
    const char *const *const row = hb_choose(names, option, *value ? *value : fallback, message);
    if (!row)
        return HB_BAD_INPUT;
    *value = *row;
    return HB_OK;
}

static hb_status real_below(double *value, double fallback, double limit, const char *option,
                            hb_message *message) {
    if (*value == 0)
        *value = fallback;
    if (*value > 0 && *value < limit)
        return HB_OK;
    return HB_REFUSE(message, "%s is %g; give a number between 0 and %g", option, *value, limit);
}

static hb_status count_up_to(int *value, int fallback, int limit, const char *option,
                             hb_message *message) {
    if (*value == 0)
        *value = fallback;
    if (*value >= 0 && *value <= limit)
        return HB_OK;
    return HB_REFUSE(message, "%s is %d; give a whole number from 1 to %d", option, *value, limit);
}

// The first option that is set of a group, or NULL.
static const char *deflation_option(const hb_options *o) {
    return o->coarse_op         ? "--coarse-op"
           : o->coarse_scaling  ? "--coarse-scaling"
           : o->coarse_krylov   ? "--coarse-krylov"
           : o->coarse_precond  ? "--coarse-precond"
           : o->coarse_tol != 0 ? "--coarse-tol"
           : o->coarse_max_iter ? "--coarse-max-iter"
                                : NULL;
}

static const char *cslp_option(const hb_options *o) {
    return o->shift.given          ? "--shift"
           : o->smooth_steps       ? "--smooth-steps"
           : o->smooth_weight != 0 ? "--smooth-weight"
                                   : NULL;
}

static hb_status resolve_direct_solver(hb_options *o, unsigned uses, hb_message *message) {
    if (uses & HB_USES_LAST_LEVEL)
        HB_TRY(choose(&o->last_level, "dissection", HB_NAMES(hb_direct_solvers), "--last-level",
                      message));
    else if (o->last_level)
        return HB_REFUSE(message,
                         "--last-level has no meaning with --precond %s; leave it out, or use dmg",
                         o->precond);
    const char *const name = uses & HB_USES_MUMPS ? "mumps" : o->last_level;
    if (name && !hb_direct_solver_named(name)->create)
        return HB_REFUSE(message,
                         "this build has no MUMPS; install it (libmumps-dev on Debian and Ubuntu) "
                         "or 'module load' it, and run make again");
    return HB_OK;
}

static hb_status resolve_precond(hb_options *o, hb_message *message) {
    const char *const fallback = o->precondition                         ? "none"
                                 : deflation_option(o) || cslp_option(o) ? "apd"
                                                                         : "dmg";
    HB_TRY(choose(&o->precond, fallback, HB_NAMES(hb_preconditioners), "--precond", message));
    const unsigned uses = hb_preconditioner_of(o)->uses;
    if (o->precondition && hb_preconditioner_of(o)->create)
        return HB_REFUSE(message, "both a callback and the preconditioner %s are given; choose one",
                         o->precond);
    HB_TRY(resolve_direct_solver(o, uses, message));
    const char *idle = uses & HB_USES_DEFLATION ? NULL : deflation_option(o);
    if (!idle && !(uses & HB_USES_CSLP))
        idle = cslp_option(o);
    if (idle)
        return HB_REFUSE(message, "%s has no meaning with --precond %s; leave it out, or use apd",
                         idle, o->precond);
    if (!(uses & HB_USES_CSLP))
        return HB_OK;
    if (!o->shift.given)
        o->shift = (hb_shift){true, 1, 0.5};
    if (!(isfinite(o->shift.re) && isfinite(o->shift.im) && o->shift.im >= 0))
        return HB_REFUSE(
            message,
            "--shift %g%+gi would amplify waves, as the operator is -Laplacian - shift "
            "k^2; give an imaginary part that is not negative, as in 1+0.5i",
            o->shift.re, o->shift.im);
    HB_TRY(real_below(&o->smooth_weight, 0.8, 2, "--smooth-weight", message));
    return count_up_to(&o->smooth_steps, 1, 100, "--smooth-steps", message);
}

static hb_status resolve_coarse_solve(hb_options *o, const hb_problem *problem,
                                      hb_message *message) {
    const hb_boundary boundary = problem->boundary;
    const hb_preconditioner *const precond = hb_preconditioner_of(o);
    const bool mixed = o->precision && strcmp(o->precision, "mixed") == 0;
    const bool flexible = hb_krylov_method_of(o)->flexible;
    // Without damping at the boundary, the coarse problem is too near singular for loose solves.
    const double loose = boundary == HB_DIRICHLET ? 1e-3 : 1e-1;
    HB_TRY(real_below(&o->coarse_tol, flexible ? loose : fmax(o->tol, mixed ? SINGLE_FLOOR : 0), 1,
                      "--coarse-tol", message));
    if (mixed && o->coarse_tol < SINGLE_FLOOR)
        return HB_REFUSE(message,
                         "--coarse-tol %g is out of single precision's reach; use --precision "
                         "double, or a coarse tolerance of %g or more",
                         o->coarse_tol, SINGLE_FLOOR);
    const bool takes_cslp = precond->uses & HB_USES_COARSE_CSLP;
    HB_TRY(choose(&o->coarse_precond, takes_cslp ? "cslp" : "none", HB_NAMES(hb_coarse_preconds),
                  "--coarse-precond", message));
    const bool cslp = strcmp(o->coarse_precond, "cslp") == 0;
    if (cslp && !takes_cslp)
        return HB_REFUSE(message,
                         "--coarse-precond cslp has no meaning with --precond %s, whose coarse "
                         "operator contains CSLP already; leave it out",
                         o->precond);
    const bool easy = cslp && boundary == HB_SOMMERFELD && o->coarse_tol >= 1e-3;
    HB_TRY(choose(&o->coarse_krylov, easy ? "bicgstab" : "gmres",
                  HB_NAMES(hb_coarse_krylov_methods), "--coarse-krylov", message));
    HB_TRY(choose(&o->coarse_op, precond->default_coarse_op, HB_NAMES(hb_coarse_stencils),
                  "--coarse-op", message));
    HB_TRY(choose(&o->coarse_scaling, "consistent", HB_NAMES(hb_coarse_scalings),
                  "--coarse-scaling", message));
    // Bi-CGSTAB can linger just short of a loose tolerance, long after its iterate is good enough.
    const double ample =
        fmax(200, (double)(problem->nx + problem->nz) / 8) * fmax(1, -log10(o->coarse_tol));
    const bool capped = easy && flexible && strcmp(o->coarse_krylov, "bicgstab") == 0;
    HB_TRY(count_up_to(&o->coarse_max_iter, capped ? (int)fmin(ample, 5000) : 5000, 20000,
                       "--coarse-max-iter", message));
    if (!flexible && o->coarse_tol > o->tol)
        hb_say(
            message,
            "%s needs a fixed preconditioner, but --coarse-tol %g is looser than --tol %g, so "
            "its residual estimate will mislead it; use gcr or fgmres, or tighten --coarse-tol%s",
            o->krylov, o->coarse_tol, o->tol, mixed ? " with --precision double" : "");
    return HB_OK;
}

static hb_status resolve_machine(hb_options *o, hb_message *message) {
    const char *const fastest = hb_backend_find(NULL)->name;
    HB_TRY(choose(&o->isa, fastest, HB_NAMES(hb_backends), "--isa", message));
    if (!hb_backend_find(o->isa))
        return HB_REFUSE(message, "this processor cannot run --isa %s; its best is %s", o->isa,
                         fastest);
    HB_TRY(count_up_to(&o->threads, omp_get_max_threads(), MOST_THREADS, "--threads", message));
    HB_TRY(count_up_to(&o->block, HB_DEFAULT_TILE, HB_LONGEST_SIDE, "--block", message));
    HB_TRY(count_up_to(&o->gather, GATHER_BELOW, 1000000000, "--gather", message));
    o->block = (int)hb_round_up(o->block, HB_TILE_MULTIPLE);
    return HB_OK;
}

static const char *default_krylov(const hb_preconditioner *precond, bool damped) {
    if (precond->uses & HB_USES_MUMPS)
        return "refinement";
    if (precond->uses & HB_USES_DEFLATION)
        return "gcr";
    if (precond->uses & HB_USES_LAST_LEVEL)
        return "fgmres";
    return precond->create && damped ? "bicgstab" : "gmres-right";
}

// Whether single precision is safe for the preconditioner, and faster.
static bool mixed_by_default(const hb_options *o, bool damped) {
    const unsigned uses = hb_preconditioner_of(o)->uses;
    const hb_krylov_method *const method = hb_krylov_method_of(o);
    if (uses & HB_USES_DEFLATION)
        return method->flexible && damped && o->coarse_tol >= 1e-3;
    if (uses & HB_USES_LAST_LEVEL)
        return method->flexible || (damped && !method->left);
    return uses & HB_USES_CSLP && method->flexible;
}

static bool may_cycle_in_single(const hb_options *o) {
    const unsigned uses = hb_preconditioner_of(o)->uses;
    const hb_krylov_method *const method = hb_krylov_method_of(o);
    return strcmp(o->precision, "mixed") == 0 &&
           (uses & HB_USES_LAST_LEVEL ? !method->left
                                      : uses & HB_USES_DEFLATION && method->flexible);
}

hb_status hb_options_resolve(hb_options *options, const hb_problem *problem, hb_message *message) {
    hb_options *const o = options;
    *message = (hb_message){{0}};
    HB_TRY(resolve_machine(o, message));
    HB_TRY(resolve_precond(o, message));
    const hb_preconditioner *const precond = hb_preconditioner_of(o);
    const bool damped = problem->boundary == HB_SOMMERFELD;
    HB_TRY(real_below(&o->tol, 1e-6, 1, "--tol", message));
    HB_TRY(count_up_to(&o->max_iter, precond->uses & ~(unsigned)HB_USES_CSLP ? 300 : 5000, 1000000,
                       "--max-iter", message));
    HB_TRY(choose(&o->krylov, o->precondition ? "fgmres" : default_krylov(precond, damped),
                  HB_NAMES(hb_krylov_methods), "--krylov", message));
    if (hb_krylov_method_of(o)->stationary && !(precond->uses & HB_USES_MUMPS))
        return HB_REFUSE(
            message, "--krylov %s has no meaning with --precond %s, which is not exact; use fgmres",
            o->krylov, o->precond);
    if (o->precision)
        HB_TRY(choose(&o->precision, NULL, HB_NAMES(hb_precisions), "--precision", message));
    if (precond->uses & HB_USES_DEFLATION)
        HB_TRY(resolve_coarse_solve(o, problem, message));
    if (!o->precision)
        o->precision = hb_precisions[mixed_by_default(o, damped)];
    const bool mixed = strcmp(o->precision, "mixed") == 0;
    if (mixed && !precond->create)
        return HB_REFUSE(message, "--precision mixed runs the preconditioner in single precision, "
                                  "but --precond is none; use --precision double");
    const int restart = precond->uses & HB_USES_LAST_LEVEL ? DMG_RESTART : LONGEST_IN_SINGLE;
    return count_up_to(&o->restart, damped && may_cycle_in_single(o) ? restart : 0, 20000,
                       "--restart", message);
}

bool hb_cycles_in_single(const hb_options *options) {
    return may_cycle_in_single(options) && options->restart > 0 &&
           options->restart <= LONGEST_IN_SINGLE;
}

bool hb_grid_suits(const hb_options *options, int64_t nx, int64_t nz) {
    const unsigned uses = hb_preconditioner_of(options)->uses;
    if (!(uses & HB_USES_CSLP))
        return !(uses & HB_USES_LAST_LEVEL) || (nx % 2 && nz % 2);
    const int halvings = hb_cslp_depth(nx, nz) - 1;
    const int64_t last_x = ((nx - 1) >> halvings) + 1;
    const int64_t last_z = ((nz - 1) >> halvings) + 1;
    const bool stopped_early = last_x % 2 == 0 || last_z % 2 == 0;
    return nx % 2 && nz % 2 && !(stopped_early && last_x * last_z > LARGEST_COARSEST);
}

double hb_least_memory(const hb_options *options, int64_t nx, int64_t nz) {
    enum { OWN_FIELDS = 4, FEWEST_STEPS = 8 }; // b, x, r, and kh with some to spare
    const hb_krylov_method *const method = hb_krylov_method_of(options);
    const double steps = options->restart ? fmin(options->restart, FEWEST_STEPS) : FEWEST_STEPS;
    const double precond = hb_preconditioner_of(options)->fields;
    const double fields = OWN_FIELDS +
                          (method->fields + steps * method->fields_per_step) /
                              (hb_cycles_in_single(options) ? 2 : 1) +
                          (strcmp(options->precision, "mixed") == 0 ? (precond + 2) / 2 : precond);
    return fields * (double)sizeof(double complex) * (double)nx * (double)nz;
}

hb_status hb_plan_solver(const hb_problem *problem, const hb_options *options, int ranks,
                         hb_plan *plan, hb_message *message) {
    *plan = (hb_plan){.options = options ? *options : (hb_options){0}};
    HB_TRY(hb_options_resolve(&plan->options, problem, message));
    HB_TRY(hb_check_grid(&plan->options, problem->nx, problem->nz, message));
    plan->least_bytes = hb_least_memory(&plan->options, problem->nx, problem->nz);
    return hb_partition_create(problem->nx, problem->nz, ranks, &(hb_partition){0}, message);
}

const char *hb_choice(const char *option, size_t index) {
    static const struct {
        const char *name;
        hb_names choices;
    } options[] = {{"precond", HB_NAMES_OF(hb_preconditioners)},
                   {"krylov", HB_NAMES_OF(hb_krylov_methods)},
                   {"precision", HB_NAMES_OF(hb_precisions)},
                   {"coarse_op", HB_NAMES_OF(hb_coarse_stencils)},
                   {"coarse_scaling", HB_NAMES_OF(hb_coarse_scalings)},
                   {"coarse_krylov", HB_NAMES_OF(hb_coarse_krylov_methods)},
                   {"coarse_precond", HB_NAMES_OF(hb_coarse_preconds)},
                   {"last_level", HB_NAMES_OF(hb_direct_solvers)},
                   {"isa", HB_NAMES_OF(hb_backends)}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (strcmp(options[i].name, option) == 0)
            return hb_name_at(options[i].choices, index);
    return NULL;
}

bool hb_option_applies(const char *precond, const char *option) {
    const hb_preconditioner *const row = hb_find(HB_NAMES(hb_preconditioners), precond);
    const unsigned needs = strcmp(option, "coarse_precond") == 0 ? HB_USES_COARSE_CSLP
                           : strcmp(option, "last_level") == 0   ? HB_USES_LAST_LEVEL
                           : strncmp(option, "coarse_", 7) == 0  ? HB_USES_DEFLATION
                           : strncmp(option, "smooth_", 7) == 0 || strcmp(option, "shift") == 0
                               ? HB_USES_CSLP
                               : 0;
    return !row || !(needs & ~row->uses);
}
