// What a preconditioner brings to the table, and what serves them all in settling their options.
#ifndef HB_PRECOND_PRECONDITIONER_H
#define HB_PRECOND_PRECONDITIONER_H

#include "solver/grid/sizes.h"
#include "solver/krylov/krylov.h"
#include "solver/scheme/discretisation.h"
#include "solver/support/names.h"

#include <string.h>

// Builds the preconditioner, in the discretisation's precision, from settled options.
typedef hb_status hb_precond_create(const hb_discretisation *d, const hb_options *options,
                                    hb_map *map);

// Fills in the options that are still zero, and refuses those that do not go together. Each is in
// its range already. A warning may be left in the message.
typedef hb_status hb_precond_settle(hb_options *options, const hb_equation *equation,
                                    hb_message *message);

// A preconditioner that can be made stronger in the midst of a solve. `self` is its map's.
typedef struct {
    // What that and the iterations after it would cost, in iterations as they are now.
    double (*cost)(const void *self);
    // After an error it is as it was.
    hb_status (*strengthen)(void *self);
} hb_adaptation;

// What a preconditioner is expected to need on a 3D grid.
typedef struct {
    double fields;       // in its own precision, counted as complex ones on the fine grid
    double factor_bytes; // of a direct solver, with its workspace
    double iterations;   // of the outer method, whose basis may grow with them
} hb_demand;

typedef hb_demand hb_precond_demand(const hb_equation *equation, const hb_options *options);

typedef struct {
    const char *name;
    hb_precond_create *create; // NULL for none
    hb_precond_settle *settle;
    const char *const *reads; // the options that only some methods have; ends with NULL
    hb_options defaults;      // where they depend on nothing; `settle` has the rest
    hb_options defaults_3d;   // those that differ in 3D
    hb_grid_rule *suits;      // NULL if any grid will do
    double bytes_per_node;    // the least memory in 2D, in double precision
    hb_precond_demand *demand_3d;
    bool exact;                      // a direct solver, which needs only refinement
    bool has_shortcut;               // on most grids, with which GMRES keeps only one basis
    bool second_order_only;          // of the schemes
    const hb_adaptation *adaptation; // NULL if it stays as it is
    // Whether short cycles of an outer method stay safe in single precision; NULL for never.
    bool (*allows_single_cycles)(const hb_krylov_method *method);
    // Adds what only it knows to a solve's statistics; may be NULL.
    void (*describe)(const void *self, hb_statistics *statistics);
} hb_preconditioner;

// A grid of HB_LONGEST_SIDE has no more.
enum { HB_MOST_LEVELS = 20 };

// Rounding spoils a longer basis in single precision.
enum { HB_LONGEST_SINGLE_CYCLE = 20 };

// Sets a member of hb_options, unless it was given.
#define HB_DEFAULT(member, value) ((member) = (member) != 0 ? (member) : (value))

static inline void hb_default_precision(hb_options *options, bool mixed) {
    HB_DEFAULT(options->precision, mixed ? "mixed" : "double");
}

static inline bool hb_is_mixed(const hb_options *options) {
    return options->precision && strcmp(options->precision, "mixed") == 0;
}

#endif
