// The table of preconditioners.
#ifndef HB_PRECOND_PRECOND_H
#define HB_PRECOND_PRECOND_H

#include "solver/grid/sizes.h"
#include "solver/options.h"
#include "solver/precond/multigrid.h"

// Builds the preconditioner, in the discretisation's precision, from settled options.
typedef hb_status hb_precond_create(const hb_discretisation *d, const hb_options *options,
                                    hb_map *map);

// Fills in the options that are still zero, and refuses those that do not go together. Each is in
// its range already. A warning may be left in the message.
typedef hb_status hb_precond_settle(hb_options *options, const hb_problem *problem,
                                    hb_message *message);

// A preconditioner that can be made stronger in the midst of a solve. `self` is its map's.
typedef struct {
    // What that and the iterations after it would cost, in iterations as they are now.
    double (*cost)(const void *self);
    // After an error it is as it was.
    hb_status (*strengthen)(void *self);
    void (*describe)(const void *self, hb_statistics *statistics);
} hb_adaptation;

typedef struct {
    const char *name;
    hb_precond_create *create; // NULL for none
    hb_precond_settle *settle;
    const char *const *reads; // the options that only some methods have; ends with NULL
    hb_options defaults;      // where they depend on nothing; `settle` has the rest
    hb_grid_rule *suits;      // NULL if any grid will do
    double bytes_per_node;    // the least memory, in double precision
    bool exact;               // a direct solver, which needs only refinement
    bool has_shortcut;        // on most grids, with which GMRES keeps only one basis
    bool five_point_only;
    const hb_adaptation *adaptation; // NULL if it stays as it is
    // Whether short cycles of an outer method stay safe in single precision; NULL for never.
    bool (*allows_single_cycles)(const hb_krylov_method *method);
} hb_preconditioner;

// Ends with a NULL name.
extern const hb_preconditioner hb_preconditioners[];

// The row that settled options name.
const hb_preconditioner *hb_preconditioner_of(const hb_options *options);

// Whether the Krylov cycles run in single precision too, each correcting a residual in double.
bool hb_cycles_in_single(const hb_options *options);

// The rest serves the rows.

// Rounding spoils a longer basis in single precision.
enum { HB_LONGEST_SINGLE_CYCLE = 20 };

hb_precond_create hb_cslp_create, hb_adef1_create, hb_apd_create, hb_tlkm_create, hb_dmg_create,
    hb_mumps_precond_create, hb_dissection_precond_create;
hb_precond_settle hb_cslp_settle, hb_deflation_settle, hb_dmg_settle, hb_mumps_precond_settle,
    hb_dissection_precond_settle;
hb_grid_rule hb_cslp_suits;
extern const hb_adaptation hb_dmg_adaptation;

// About the size of the level that dmg would factorise, where kh is at most this.
hb_size hb_dmg_last_grid(const hb_problem *problem, const hb_options *options, double kh);

// Factorises the operator itself, with just enough damping to keep its pivot blocks invertible.
hb_status hb_factorise_operator(const hb_discretisation *d, const char *direct_solver,
                                hb_map *inverse);

// CSLP's shift and smoothing.
hb_status hb_cslp_settle_cycle(hb_options *options, hb_message *message);

// CSLP's hierarchy, with at least `ungathered_levels`, which stay on all ranks.
hb_status hb_cslp_hierarchy(const hb_discretisation *d, const hb_options *options,
                            int ungathered_levels, hb_multigrid **multigrid);

#endif
