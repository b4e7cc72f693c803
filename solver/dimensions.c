// The public functions whose arguments name the axes. The 2D ones are the 3D ones with ny = 1, and
// those put their arguments into the terms that the rest of the library uses.
#include "solver/grid/sizes.h"
#include "solver/plan.h"
#include "solver/setup.h"

#include <string.h>

static hb_index index_of(int64_t x, int64_t y, int64_t z) {
    return (hb_index){.x = x, .y = y, .z = z};
}

static hb_equation equation_of(const hb_problem_3d *p) {
    const hb_block_3d b = p->block;
    return (hb_equation){.size = index_of(p->nx, p->ny, p->nz),
                         .spacing = p->spacing,
                         .boundary = p->boundary,
                         .free_surface = p->free_surface,
                         .quality = p->quality,
                         .block = hb_box_at(index_of(b.x0, b.y0, b.z0), index_of(b.nx, b.ny, b.nz)),
                         .wavenumber = p->wavenumber,
                         .rim = p->rim};
}

static hb_block_3d block_of(hb_box box) {
    const hb_index size = hb_box_size(box);
    return (hb_block_3d){box.begin.x, box.begin.y, box.begin.z, size.x, size.y, size.z};
}

hb_block_3d hb_medium_block_3d(const hb_problem_3d *problem) {
    const hb_equation equation = equation_of(problem);
    return block_of(hb_medium_block(&equation));
}

hb_status hb_decompose_3d(MPI_Comm comm, int64_t nx, int64_t ny, int64_t nz, hb_block_3d *block,
                          hb_message *message) {
    hb_box own;
    HB_TRY(hb_own_block(comm, index_of(nx, ny, nz), &own, message));
    *block = block_of(own);
    return HB_OK;
}

hb_status hb_solver_create_3d(MPI_Comm comm, const hb_problem_3d *problem,
                              const hb_options *options, hb_solver **solver, hb_message *message) {
    const hb_equation equation = equation_of(problem);
    return hb_solver_for(comm, &equation, options, solver, message);
}

hb_status hb_plan_solver_3d(const hb_problem_3d *problem, const hb_options *options, int ranks,
                            double greatest_wavenumber, hb_plan *plan, hb_message *message) {
    hb_equation equation = equation_of(problem);
    equation.greatest_wavenumber = greatest_wavenumber;
    memcpy(equation.side_wavenumbers, problem->side_wavenumbers, sizeof equation.side_wavenumbers);
    return hb_plan_for(&equation, options, ranks, plan, message);
}

bool hb_grid_suits_3d(const hb_problem_3d *problem, const hb_options *options, hb_message *cause) {
    const hb_equation equation = equation_of(problem);
    return hb_size_suits(&equation, options, cause);
}

const char *hb_soonest_precond_3d(const hb_problem_3d *problem, const hb_options *options,
                                  int ranks, hb_job job) {
    const hb_equation equation = equation_of(problem);
    return hb_soonest_for(&equation, options, ranks, job);
}

hb_size_3d hb_good_grid_3d(hb_size_3d shape, double cells_x, bool at_least) {
    const hb_index cells = index_of(hb_max(shape.nx, 1), hb_max(shape.ny, 0), hb_max(shape.nz, 1));
    const hb_index good = hb_good_size(cells, cells_x, at_least);
    return (hb_size_3d){good.x, good.y, good.z};
}

static hb_problem_3d as_3d(const hb_problem *p) {
    const hb_block b = p->block;
    return (hb_problem_3d){.nx = p->nx,
                           .ny = 1,
                           .nz = p->nz,
                           .spacing = p->spacing,
                           .boundary = p->boundary,
                           .block = {.x0 = b.x0, .z0 = b.z0, .nx = b.nx, .ny = 1, .nz = b.nz},
                           .wavenumber = p->wavenumber,
                           .free_surface = p->free_surface,
                           .quality = p->quality};
}

hb_status hb_decompose(MPI_Comm comm, int64_t nx, int64_t nz, hb_block *block,
                       hb_message *message) {
    hb_block_3d own;
    HB_TRY(hb_decompose_3d(comm, nx, 1, nz, &own, message));
    *block = (hb_block){.x0 = own.x0, .z0 = own.z0, .nx = own.nx, .nz = own.nz};
    return HB_OK;
}

hb_status hb_solver_create(MPI_Comm comm, const hb_problem *problem, const hb_options *options,
                           hb_solver **solver, hb_message *message) {
    const hb_problem_3d flat = as_3d(problem);
    return hb_solver_create_3d(comm, &flat, options, solver, message);
}

hb_status hb_plan_solver(const hb_problem *problem, const hb_options *options, int ranks,
                         hb_plan *plan, hb_message *message) {
    const hb_problem_3d flat = as_3d(problem);
    return hb_plan_solver_3d(&flat, options, ranks, 0, plan, message);
}

bool hb_grid_suits(const hb_problem *problem, const hb_options *options, hb_message *cause) {
    const hb_problem_3d flat = as_3d(problem);
    return hb_grid_suits_3d(&flat, options, cause);
}

const char *hb_soonest_precond(const hb_problem *problem, const hb_options *options, int ranks,
                               hb_job job) {
    const hb_problem_3d flat = as_3d(problem);
    return hb_soonest_precond_3d(&flat, options, ranks, job);
}

hb_size hb_good_grid(hb_size shape, double cells_x, bool at_least) {
    const hb_size_3d good = hb_good_grid_3d((hb_size_3d){shape.nx, 0, shape.nz}, cells_x, at_least);
    return (hb_size){good.nx, good.nz};
}
