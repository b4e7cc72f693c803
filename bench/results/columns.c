// The columns of results.
#include "bench/results/columns.h"

#include "bench/model/problems.h"
#include "bench/model/velocity_reader.h"
#include "bench/results/settings.h"

static const char *const top_boundaries[] = {"absorbing", "free", NULL};

const column_spec column_specs[COLUMN_LIMIT] = {
#define COLUMN(identifier, ...) [identifier] = {__VA_ARGS__},
#define OPTION(member, its_placeholder, its_help)                                                  \
    .offset = offsetof(solve_settings, member), .size = sizeof((solve_settings *)0)->member,       \
    .placeholder = (its_placeholder), .help = (its_help)
#include "bench/results/column_table.h"
};

column column_named(const char *name) {
    for (column c = NO_COLUMN + 1; c < COLUMN_LIMIT; c++)
        if (equal(column_specs[c].name, name))
            return c;
    return NO_COLUMN;
}

const char *option_name_of(column c) {
    return column_specs[c].option_name ? column_specs[c].option_name : column_specs[c].name;
}

list library_choices(column c) {
    list names = {0};
    while (hb_choice(column_specs[c].name, names.count))
        list_add(&names, hb_choice(column_specs[c].name, names.count));
    return names;
}

static name_table choices_of(column c) {
    list names = library_choices(c);
    if (names.count == 0)
        return column_specs[c].choices;
    list_add(&names, NULL);
    return NAMES(names.items);
}

option column_option(column c) {
    const column_spec *const spec = &column_specs[c];
    return (option){.name = replaced(option_name_of(c), "_", "-"),
                    .type = spec->type,
                    .offset = spec->offset,
                    .placeholder = spec->placeholder,
                    .help = spec->help,
                    .choices = choices_of(c)};
}

// Where the column is, or else where the set ends.
static size_t place_of(const column_set *set, column c) {
    size_t i = 0;
    while (set->items[i] && set->items[i] != c)
        i++;
    return i;
}

size_t columns_count(column_set set) {
    return place_of(&set, NO_COLUMN);
}

bool columns_have(column_set set, column c) {
    return set.items[place_of(&set, c)] != NO_COLUMN;
}

void columns_add(column_set *set, column c) {
    set->items[place_of(set, c)] = c;
}

column_set columns_joined(column_set first, column_set second) {
    for (const column *c = second.items; *c; c++)
        columns_add(&first, *c);
    return first;
}

column_set columns_without(column_set set, column_set unwanted) {
    column_set rest = {0};
    for (const column *c = set.items; *c; c++)
        if (!columns_have(unwanted, *c))
            columns_add(&rest, *c);
    return rest;
}

column_set columns_in_role(unsigned roles, results_kind kind) {
    column_set found = {0};
    for (column c = NO_COLUMN + 1; c < COLUMN_LIMIT; c++)
        if ((column_specs[c].role & roles) && (column_specs[c].found_in & kind))
            columns_add(&found, c);
    return found;
}

column_set case_columns(results_kind kind) {
    return columns_in_role(SETTING | MACHINE_CHOICE, kind);
}

// Stored results are found by a hash of these, so their order must stay.
column_set kernel_case_columns(void) {
    return COLUMNS(COL_KERNEL, COL_PRECISION, COL_LEVEL, COL_GRID, COL_ISA, COL_BLOCK, COL_SAMPLES,
                   COL_THREADS, COL_DIM);
}

column_set option_columns(void) {
    column_set found = {0};
    for (column c = NO_COLUMN + 1; c < COLUMN_LIMIT; c++)
        if (column_specs[c].help)
            columns_add(&found, c);
    return found;
}

const option *columns_as_options(column_set set) {
    option *const options = allocate(columns_count(set) + 1, sizeof *options);
    for (size_t i = 0; set.items[i]; i++)
        options[i] = column_option(set.items[i]);
    return options;
}

phase_columns columns_of_phase(hb_phase phase) {
    static const phase_columns all[] = {
        [HB_PHASE_OPERATOR] = {COL_OPERATOR_S, COL_OPERATOR_IMBALANCE, "operator"},
        [HB_PHASE_SMOOTHER] = {COL_SMOOTHER_S, COL_SMOOTHER_IMBALANCE, "smoother"},
        [HB_PHASE_TRANSFER] = {COL_TRANSFER_S, COL_TRANSFER_IMBALANCE, "transfers"},
        [HB_PHASE_COARSE] = {COL_COARSE_S, COL_COARSE_IMBALANCE, "coarse operator, direct solves"},
        [HB_PHASE_ORTHO] = {COL_ORTHO_S, COL_ORTHO_IMBALANCE, "orthogonalisation"},
        [HB_PHASE_HALO] = {COL_HALO_S, COL_HALO_IMBALANCE, "halo"},
        [HB_PHASE_REDUCE] = {COL_REDUCE_S, COL_REDUCE_IMBALANCE, "reductions"},
        [HB_PHASE_OTHER] = {COL_OTHER_S, COL_OTHER_IMBALANCE, "other"}};
    _Static_assert(HB_PHASES == 8, "each phase needs its columns");
    return all[phase];
}

column column_of_level(int level) {
    _Static_assert(COL_LEVEL5_S - COL_LEVEL0_S + 1 == HB_TIMED_LEVELS, "each needs its column");
    return (column)(COL_LEVEL0_S + level);
}

column iterations_of_level(int level) {
    _Static_assert(COL_LEVEL5_ITERATIONS - COL_LEVEL1_ITERATIONS + 2 == HB_TIMED_LEVELS,
                   "each needs its column");
    return (column)(COL_LEVEL1_ITERATIONS + level - 1);
}

const char *level_wording(int level) {
    if (level == 0)
        return "level 0, the finest";
    return format("level %d%s", level, level + 1 == HB_TIMED_LEVELS ? " and coarser" : "");
}
