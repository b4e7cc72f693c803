// From a case to a solver.
#include "bench/solve/build.h"

#include "bench/solve/grid_choice.h"

void *zeros_on_all_ranks(MPI_Comm comm, size_t count, size_t size, hb_message *message) {
    void *const array = hb_zeros_create(count * size);
    const hb_status status =
        array ? HB_OK
              : FAIL(message, HB_NO_MEMORY, "out of memory; use a coarser grid, or fewer points");
    if (agree(comm, status, message) == HB_OK)
        return array;
    hb_zeros_free(array);
    return NULL;
}

hb_status build_solver(MPI_Comm comm, solve_case *c, bool keep_file, hb_solver **solver,
                       hb_message *message) {
    return build_inspected_solver(comm, c, keep_file, (medium_inspector){0}, solver, message);
}

hb_status build_inspected_solver(MPI_Comm comm, solve_case *c, bool keep_file,
                                 medium_inspector inspector, hb_solver **solver,
                                 hb_message *message) {
    TRY(hb_decompose_3d(comm, c->problem.nx, c->problem.ny, c->problem.nz, &c->problem.block,
                        message));
    hb_problem_3d problem = c->problem;
    problem.rim = has_layer_in_3d(c) ? HB_SINC_REACH : 0;
    hb_problem_3d sampled = problem;
    sampled.block = hb_medium_block_3d(&problem);
    double *const k =
        zeros_on_all_ranks(comm, (size_t)hb_box_nodes(block_of(&sampled)), sizeof *k, message);
    if (!k)
        return HB_NO_MEMORY;
    const medium m = case_medium(c);
    hb_status status =
        agree(comm, sample_medium(&m, &sampled, c->resolved.threads, k, message), message);
    if (!keep_file)
        case_close_file(c);
    problem.wavenumber = sampled.wavenumber = k;
    if (status == HB_OK && inspector.inspect)
        status = inspector.inspect(inspector.data, &sampled, message);
    if (status == HB_OK)
        status = from_library(
            hb_solver_create_3d(comm, &problem, &c->settings.solver, solver, message), message);
    hb_zeros_free(k);
    return status;
}
