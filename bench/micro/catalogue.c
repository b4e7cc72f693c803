// The table of kernels as the solver calls them. Their counts are those of kernels/costs.h.
#include "bench/micro/catalogue.h"

#include "bench/support/strings.h"

// For 2D and for 3D.
static const hb_fused_cycle CSLP[] = {{{HB_FIVE_POINT, .shift = 1 + 0.5 * I}, {1, {0.8}}},
                                      {{HB_SEVEN_POINT, .shift = 1 + 0.5 * I}, {1, {0.8}}}};
static const hb_fused_cycle DMG[] = {
    {{HB_FIVE_POINT, .shift = 1}, {2, {0.6, 1.2}}, .mirror = true},
    {{HB_SEVEN_POINT, .shift = 1}, {2, {0.57, 1.55}}, .mirror = true}};
static const hb_fused_cycle COMPACT[] = {
    {{HB_COMPACT, .shift = 1}, {2, {0.65, 1}}},
    {{HB_COMPACT_3D, .shift = 1}, {2, {0.68, 1.4}}, .mirror = true}};
static const hb_transfer LINEAR = {.order = 1}, QUADRATIC = {.order = 2};

// The vector operations' costs depend on which fields are the same, and these stand for them.
static const hb_field PLACEHOLDERS[BASIS_FIELDS];

typedef struct {
    kernel_entry *items;
    size_t count;
} entry_list;

// `entries` ends with a NULL name.
static void add_entries(entry_list *all, const kernel_entry *entries) {
    for (; entries->name; entries++)
        APPEND(all, *entries);
}

// clang-format off
static void add_second_order(entry_list *all, int d) {
    const hb_fused_cycle *const cslp = &CSLP[d - 2];
    const hb_fused_cycle *const dmg = &DMG[d - 2];
    add_entries(all, (const kernel_entry[]){
        {"helmholtz",          STENCIL,   call_apply,              {dmg},  hb_apply_cost(&dmg->op)},
        {"shifted",            STENCIL,   call_apply,              {cslp}, hb_apply_cost(&cslp->op)},
        {"residual",           STENCIL,   call_residual,           {dmg},  hb_residual_cost(&dmg->op)},
        {"residual-convert",   STENCIL,   call_converted_residual, {dmg},  hb_converted_residual_cost(&dmg->op, 1)},
        {"jacobi",             STENCIL,   call_jacobi,             {cslp}, hb_jacobi_cost(&cslp->op, false)},
        {"jacobi-first",       STENCIL,   call_first_jacobi,       {cslp}, hb_jacobi_cost(&cslp->op, true)},
        {"restrict-bilinear",  TWO_GRIDS, call_restriction,  {.transfer = LINEAR},    hb_restriction_cost(LINEAR, d)},
        {"restrict-quadratic", TWO_GRIDS, call_restriction,  {.transfer = QUADRATIC}, hb_restriction_cost(QUADRATIC, d)},
        {"prolong-bilinear",   TWO_GRIDS, call_prolongation, {.transfer = LINEAR},    hb_prolongation_cost(LINEAR, d)},
        {"prolong-quadratic",  TWO_GRIDS, call_prolongation, {.transfer = QUADRATIC}, hb_prolongation_cost(QUADRATIC, d)},
        {"cslp-descend",       TWO_GRIDS, call_descend,            {cslp}, hb_descend_cost(cslp)},
        {"cslp-ascend",        TWO_GRIDS, call_ascend,             {cslp}, hb_ascend_cost(cslp)},
        {"dmg-descend",        TWO_GRIDS, call_descend,            {dmg},  hb_descend_cost(dmg)},
        {"dmg-ascend",         TWO_GRIDS, call_ascend,             {dmg},  hb_ascend_cost(dmg)},
        {.name = NULL}});
}

static void add_compact(entry_list *all, int d) {
    const hb_fused_cycle *const compact = &COMPACT[d - 2];
    add_entries(all, (const kernel_entry[]){
        {"compact",          STENCIL,   call_apply,              {compact}, hb_apply_cost(&compact->op)},
        {"compact-residual", STENCIL,   call_residual,           {compact}, hb_residual_cost(&compact->op)},
        {"compact-convert",  STENCIL,   call_converted_residual, {compact}, hb_converted_residual_cost(&compact->op, 1)},
        {"compact-descend",  TWO_GRIDS, call_descend,            {compact}, hb_descend_cost(compact)},
        {"compact-ascend",   TWO_GRIDS, call_ascend,             {compact}, hb_ascend_cost(compact)},
        {.name = NULL}});
}

static void add_vector_and_dense(entry_list *all) {
    const hb_field *x[BASIS_FIELDS];
    for (int i = 0; i < BASIS_FIELDS; i++)
        x[i] = &PLACEHOLDERS[i];
    const hb_combination two_updates[] = {{x[1], 2, .x = x + 1}, {x[0], 3, .x = x}};
    add_entries(all, (const kernel_entry[]){
        {"norm",        VECTOR, call_norm,        {0},           hb_dots_cost(1, x, 1, x)},
        {"dot",         VECTOR, call_dot,         {0},           hb_dots_cost(1, x, 1, x + 1)},
        {"dots-4x2",    VECTOR, call_dots,        {.terms = 4},  hb_dots_cost(4, x, 2, x + 2)},
        {"dots-16x2",   VECTOR, call_dots,        {.terms = 16}, hb_dots_cost(16, x, 2, x + 14)},
        {"scale",       VECTOR, call_scale,       {0},           hb_combine_cost(1, &(hb_combination){x[1], 1, .x = x}, false)},
        {"axpby",       VECTOR, call_update,      {.terms = 2},  hb_combine_cost(1, &(hb_combination){x[0], 2, .x = x}, false)},
        {"combine-3",   VECTOR, call_update,      {.terms = 3},  hb_combine_cost(1, &(hb_combination){x[0], 3, .x = x}, false)},
        {"combine-16",  VECTOR, call_update_norm, {.terms = 16}, hb_combine_cost(1, &(hb_combination){x[0], 16, .x = x}, true)},
        {"two-updates", VECTOR, call_two_updates, {0},           hb_combine_cost(2, two_updates, false)},
        {"convert",     VECTOR, call_convert,     {0},           hb_convert_cost(false)},
        {"convert-add", VECTOR, call_convert_add, {0},           hb_convert_cost(true)},
        {"dense",            DENSE, call_dense,            {0}, hb_dense_cost(1)},
        {"dense-transposed", DENSE, call_dense_transposed, {0}, hb_dense_cost(1)},
        {.name = NULL}});
}
// clang-format on

static kernel_entry coarse_entry(const hb_coarse_stencil *s, int dimensions) {
    kernel_call *const from_fine_grid = hb_uses_fine_grid(s) ? call_galerkin : call_separable;
    return (kernel_entry){s->name,
                          COARSE_OPERATOR,
                          hb_is_rediscretised(s) ? call_rediscretised : from_fine_grid,
                          {.transfer = QUADRATIC, .stencil = s},
                          hb_coarse_cost(&(hb_coarse_operator){s}, dimensions)};
}

// The last coarse operator is the one of madp's deeper levels.
const kernel_entry *kernel_catalogue(int dimensions) {
    entry_list all = {0};
    add_second_order(&all, dimensions);
    add_compact(&all, dimensions);
    if (dimensions == 3)
        APPEND(&all,
               ((kernel_entry){"time-steps", STENCIL, call_advance, .cost = hb_advance_cost()}));
    add_vector_and_dense(&all);
    for (const hb_coarse_stencil *s = hb_coarse_stencils; s->name; s++)
        if (dimensions == 2 || hb_is_in_3d(s))
            APPEND(&all, coarse_entry(s, dimensions));
    APPEND(&all, coarse_entry(hb_deeper_stencil(hb_coarse_stencils, dimensions), dimensions));
    APPEND(&all, (kernel_entry){.name = NULL});
    return all.items;
}
