// What each preconditioner is expected to need on a 3D grid.
#ifndef HB_PRECOND_DEMAND_H
#define HB_PRECOND_DEMAND_H

#include "solver/precond/preconditioner.h"

hb_precond_demand hb_none_demand, hb_cslp_demand, hb_deflation_demand, hb_tlkm_demand,
    hb_madp_demand, hb_dmg_demand, hb_mumps_demand, hb_dissection_demand;

#endif
