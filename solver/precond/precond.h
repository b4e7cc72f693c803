// The table of preconditioners.
#ifndef HB_PRECOND_PRECOND_H
#define HB_PRECOND_PRECOND_H

#include "solver/precond/multigrid.h"

// The groups of options that a preconditioner reads.
enum {
    HB_USES_CSLP = 1,      // shift and smoothing; its grid must coarsen
    HB_USES_DEFLATION = 2, // coarse operator and coarse solve
    HB_USES_COARSE_CSLP = 4,
    HB_USES_LAST_LEVEL = 8, // dmg's direct solver; its grid must have odd sizes
    HB_USES_MUMPS = 16
};

// Builds the preconditioner for kh, in that field's precision, from resolved options.
typedef hb_status hb_precond_create(const hb_field *kh, const hb_options *options, hb_map *map);

typedef struct {
    const char *name;
    hb_precond_create *create; // NULL for none
    unsigned uses;
    double fields; // memory, in fields of the fine grid
    const char *default_coarse_op;
} hb_preconditioner;

// Ends with a NULL name.
extern const hb_preconditioner hb_preconditioners[];

hb_precond_create hb_cslp_create, hb_adef1_create, hb_apd_create, hb_tlkm_create, hb_dmg_create,
    hb_direct_create;

// The levels of CSLP's V-cycle. They depend on the grid alone, never on the ranks.
int hb_cslp_depth(int64_t nx, int64_t nz);

// CSLP's hierarchy, with at least `spread` levels, which stay on all ranks.
hb_status hb_cslp_hierarchy(const hb_field *kh, const hb_options *options, int spread,
                            hb_multigrid **multigrid);

#endif
