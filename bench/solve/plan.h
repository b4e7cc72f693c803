// From settings to a checked problem, without long work. A sweep checks all its
// cases this way before it runs any.
#ifndef BENCH_SOLVE_PLAN_H
#define BENCH_SOLVE_PLAN_H

#include "bench/model/sampling.h"
#include "bench/solve/point_file.h"
#include "bench/solve/settings.h"

typedef struct {
    solve_settings settings; // with the grid, the scheme and a default source filled in
    hb_options resolved;     // the solver's options, with its defaults
    model_problem model;
    velocity_file file; // once open
    double scale;       // the wavenumber or the frequency
    hb_problem problem; // without block and wavenumbers
    points sources,
        receivers; // from the grid's first node; the settings have the model's coordinates
    point_labels source_labels, receiver_labels;
    list point_warnings;
    bool grid_is_given;
    bool chose_direct; // in place of dmg, as the settings left the method open
    double memory;     // bytes over all ranks, at the least
} plan;

// The ranks of `comm` share the checking of a user's model; it may be MPI_COMM_NULL.
hb_status plan_create(const solve_settings *settings, MPI_Comm comm, int ranks, plan *p,
                      hb_message *message);

// If the settings leave the method open, takes the one that should be soonest for the sources. A
// sweep does not ask, since its cases must not depend on the machine.
hb_status plan_choose_method(plan *p, MPI_Comm comm, int ranks, hb_message *message);

// Opens a model problem's velocity file, if it has one.
hb_status plan_open_file(plan *p, hb_message *message);
void plan_close_file(plan *p);

hb_status plan_check_memory(const plan *p, double share, double available, hb_message *message);

bool plan_is_compact(const plan *p);

// As the scheme wants it sampled. The plan must outlive it.
medium plan_medium(const plan *p);

double plan_wavelength(const plan *p); // the shortest

// The points per shortest wavelength.
double plan_ppw(const plan *p);

// A point of the grid in the model's coordinates.
hb_point plan_coordinates(const plan *p, hb_point on_grid);

// What is doubtful in a user's model and points, or in how well the grid resolves the model.
list plan_warnings(const plan *p);

#endif
