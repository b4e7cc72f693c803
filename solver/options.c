// The members of hb_options, as one table describes them.
#include "solver/options.h"

#include "solver/precond/last_level.h"
#include "solver/precond/table.h"
#include "solver/scheme/table.h"

#include <string.h>

typedef enum { NAME, COUNT, REAL, SHIFT } option_type;

typedef enum {
    COMMON,  // to all preconditioners
    SPECIAL, // to those that list it among what they read
    PER_RANK // common, and may differ between ranks
} option_scope;

typedef struct {
    const char *name;
    size_t offset;
    option_scope scope;
    option_type type;
    double limit; // the greatest count, or the bound that a real stays below
    hb_names choices;
} option;

static const char *const precisions[] = {"double", "mixed", NULL};
static const char *const coarse_scalings[] = {"consistent", "paper", NULL};
static const char *const coarse_losses[] = {"medium", "none", NULL};
static const char *const coarse_preconds[] = {"cslp", "none", NULL};
static const char *const middle_methods[] = {"none", "fgmres", NULL};
static const char *const deep_inverses[] = {"cycle", "gmres", NULL};

#define MEMBER(name) #name, offsetof(hb_options, name)

static const option all_options[] = {
    {MEMBER(scheme), COMMON, NAME, .choices = HB_NAMES_OF(hb_schemes)},
    {MEMBER(precond), COMMON, NAME, .choices = HB_NAMES_OF(hb_preconditioners)},
    {MEMBER(krylov), COMMON, NAME, .choices = HB_NAMES_OF(hb_krylov_methods)},
    {MEMBER(precision), COMMON, NAME, .choices = HB_NAMES_OF(precisions)},
    {MEMBER(tol), COMMON, REAL, .limit = 1},
    {MEMBER(max_iter), COMMON, COUNT, .limit = 1e6},
    {MEMBER(restart), COMMON, COUNT, .limit = HB_LONGEST_BASIS},
    {MEMBER(coarse_op), SPECIAL, NAME, .choices = HB_NAMES_OF(hb_coarse_stencils)},
    {MEMBER(coarse_scaling), SPECIAL, NAME, .choices = HB_NAMES_OF(coarse_scalings)},
    {MEMBER(coarse_loss), SPECIAL, NAME, .choices = HB_NAMES_OF(coarse_losses)},
    {MEMBER(coarse_krylov), SPECIAL, NAME, .choices = HB_NAMES_OF(hb_coarse_krylov_methods)},
    {MEMBER(coarse_precond), SPECIAL, NAME, .choices = HB_NAMES_OF(coarse_preconds)},
    {MEMBER(coarse_tol), SPECIAL, REAL, .limit = 1},
    {MEMBER(coarse_max_iter), SPECIAL, COUNT, .limit = HB_LONGEST_BASIS},
    {MEMBER(levels), SPECIAL, COUNT, .limit = HB_MOST_LEVELS},
    {MEMBER(middle_krylov), SPECIAL, NAME, .choices = HB_NAMES_OF(middle_methods)},
    {MEMBER(middle_tol), SPECIAL, REAL, .limit = 1},
    {MEMBER(middle_max_iter), SPECIAL, COUNT, .limit = HB_LONGEST_BASIS},
    {MEMBER(deep_cslp), SPECIAL, NAME, .choices = HB_NAMES_OF(deep_inverses)},
    {MEMBER(shift), SPECIAL, SHIFT},
    {MEMBER(smooth_steps), SPECIAL, COUNT, .limit = 100},
    {MEMBER(smooth_weight), SPECIAL, REAL, .limit = 2},
    {MEMBER(last_level), SPECIAL, NAME, .choices = HB_NAMES_OF(hb_last_levels)},
    {MEMBER(time_steps), SPECIAL, COUNT, .limit = 1e6},
    {MEMBER(gather), COMMON, COUNT, .limit = 1e9},
    {MEMBER(isa), PER_RANK, NAME, .choices = HB_NAMES_OF(hb_backends)},
    {MEMBER(threads), PER_RANK, COUNT, .limit = 4096},
    {MEMBER(block), PER_RANK, COUNT, .limit = HB_LONGEST_SIDE},
    {.name = NULL},
};

enum { OPTIONS = sizeof all_options / sizeof *all_options - 1 };

// Any option's value as numbers that can be compared. A name counts by its place in its table.
typedef struct {
    bool given;
    double parts[2];
} option_value;

static option_value value_of(const option *o, const hb_options *options) {
    const void *const member = (const char *)options + o->offset;
    switch (o->type) {
    case NAME: {
        const char *const name = *(const char *const *)member;
        return (option_value){name != NULL, {name ? 1 + (double)hb_index_of(o->choices, name) : 0}};
    }
    case COUNT:
        return (option_value){*(const int *)member != 0, {*(const int *)member}};
    case REAL:
        return (option_value){*(const double *)member != 0, {*(const double *)member}};
    default: {
        const hb_shift *const shift = member;
        return shift->given ? (option_value){true, {shift->re, shift->im}} : (option_value){0};
    }
    }
}

static hb_status check_option(const option *o, hb_options *options, hb_message *message) {
    const double value = value_of(o, options).parts[0];
    if (o->type == COUNT && (value < 1 || value > o->limit))
        return HB_REFUSE(message, "`%s` is %.0f; give a whole number from 1 to %.0f", o->name,
                         value, o->limit);
    if (o->type == REAL && !(value > 0 && value < o->limit))
        return HB_REFUSE(message, "`%s` is %g; give a number between 0 and %g", o->name, value,
                         o->limit);
    if (o->type != NAME)
        return HB_OK;
    const char **const name = (const char **)((char *)options + o->offset);
    const char *const *const row = hb_choose(o->choices, o->name, *name, message);
    if (!row)
        return HB_BAD_INPUT;
    *name = *row;
    return HB_OK;
}

hb_status hb_check_options(hb_options *options, hb_message *message) {
    for (const option *o = all_options; o->name; o++)
        if (value_of(o, options).given)
            HB_TRY(check_option(o, options, message));
    return HB_OK;
}

void hb_fill_options(hb_options *options, hb_options defaults) {
    static const size_t bytes[] = {[NAME] = sizeof(const char *),
                                   [COUNT] = sizeof(int),
                                   [REAL] = sizeof(double),
                                   [SHIFT] = sizeof(hb_shift)};
    for (const option *o = all_options; o->name; o++)
        if (!value_of(o, options).given)
            memcpy((char *)options + o->offset, (const char *)&defaults + o->offset,
                   bytes[o->type]);
}

const char *hb_choice(const char *option_name, size_t index) {
    const option *const o = hb_find(HB_NAMES(all_options), option_name);
    if (!o || o->type != NAME)
        return NULL;
    for (size_t i = 0; i < index; i++)
        if (!hb_name_at(o->choices, i))
            return NULL;
    return hb_name_at(o->choices, index);
}

bool hb_option_applies(const char *precond, const char *option_name) {
    const option *const o = hb_find(HB_NAMES(all_options), option_name);
    const hb_preconditioner *const row = hb_find(HB_NAMES(hb_preconditioners), precond);
    return !o || !row || o->scope != SPECIAL || hb_find(HB_NAMES(row->reads), o->name);
}

const char *hb_idle_option(const hb_options *options, const char *precond) {
    const hb_preconditioner *const row = hb_find(HB_NAMES(hb_preconditioners), precond);
    for (const option *o = all_options; o->name; o++) {
        const option_value value = value_of(o, options);
        const option_value usual = value_of(o, &row->defaults);
        const bool repeats_default = usual.given && value.parts[0] == usual.parts[0];
        if (value.given && !repeats_default && !hb_option_applies(precond, o->name))
            return o->name;
    }
    return NULL;
}

const char *hb_differing_option(MPI_Comm comm, const hb_options *options) {
    double parts[2 * OPTIONS] = {0};
    for (size_t i = 0; i < OPTIONS; i++)
        if (all_options[i].scope != PER_RANK)
            memcpy(&parts[2 * i], value_of(&all_options[i], options).parts, 2 * sizeof(double));
    return all_options[hb_first_difference(comm, parts, 2 * OPTIONS) / 2].name;
}
