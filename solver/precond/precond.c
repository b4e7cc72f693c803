// The table of preconditioners.
#include "solver/precond/precond.h"

enum { DEFLATED = HB_USES_CSLP | HB_USES_DEFLATION };

const hb_preconditioner hb_preconditioners[] = {
    {.name = "none"},
    {"cslp", hb_cslp_create, HB_USES_CSLP, 1, NULL},
    {"adef1", hb_adef1_create, DEFLATED | HB_USES_COARSE_CSLP, 5, "str-glk"},
    {"apd", hb_apd_create, DEFLATED | HB_USES_COARSE_CSLP, 5, "red-glk2"},
    {"tlkm", hb_tlkm_create, DEFLATED, 6, "red-o2"},
    {"dmg", hb_dmg_create, HB_USES_LAST_LEVEL, 2, NULL},
    {"direct", hb_direct_create, HB_USES_MUMPS, 40, NULL},
    {.name = NULL},
};
