// From settings to a checked problem, without MPI and without long work. A sweep checks all its
// cases this way before it runs any.
#ifndef BENCH_SOLVE_PLAN_H
#define BENCH_SOLVE_PLAN_H

#include "bench/solve/settings.h"

typedef struct {
    solve_settings settings; // with the grid and the sources filled in
    hb_options resolved;     // the solver's options, with its defaults
    hb_model model;
    hb_raster file;     // of velocities, once open
    double scale;       // the wavenumber or the frequency
    hb_problem problem; // without block and wavenumbers
    double memory;      // bytes over all ranks, at the least
} plan;

hb_status plan_create(const solve_settings *settings, int ranks, plan *p, hb_message *message);

// Opens the model's velocity file, if it has one.
hb_status plan_open_file(plan *p, hb_message *message);
void plan_close_file(plan *p);

hb_status plan_check_memory(const plan *p, double share, double available, hb_message *message);

// The points per shortest wavelength.
double plan_ppw(const plan *p);

#endif
