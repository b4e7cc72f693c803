// A field's error, against the compact scheme on a finer grid.
#include "bench/solve/accuracy.h"

#include "bench/solve/build.h"
#include "bench/solve/prepare.h"

#include <math.h>

static const double MOST_PROBES = 5e4;

hb_status prepare_reference(const solve_settings *given, const solve_case *c, MPI_Comm comm,
                            solve_case *reference, hb_message *message) {
    int ranks = 0;
    MPI_Comm_size(comm, &ranks);
    solve_settings finer = *given;
    finer.grid = (hb_index){0};
    finer.ppw = given->reference_ppw;
    finer.sources = (points){allocate(1, sizeof(hb_point_3d)), 1, case_is_3d(c)};
    finer.sources.items[0] = case_coordinates(c, c->sources.items[0]);
    finer.source_file = finer.receiver_file = NULL;
    finer.source_columns = finer.receiver_columns = NULL;
    finer.solver = (hb_options){.scheme = "compact",
                                .threads = given->solver.threads,
                                .memory_limit = given->solver.memory_limit};
    return case_prepare(&finer, comm, ranks, reference, message);
}

probes take_probes(MPI_Comm comm, const solve_case *c, const double complex *u) {
    const hb_problem_3d *const problem = &c->problem;
    const hb_box own = block_of(problem);
    const hb_point_3d source = c->sources.items[0];
    const hb_index grid = grid_of(problem);
    const double thinning = (double)hb_nodes(grid) / MOST_PROBES;
    const int64_t step = (int64_t)ceil(case_is_3d(c) ? cbrt(thinning) : sqrt(thinning));
    hb_box thinned = {0};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        thinned.end.at[axis] = (grid.at[axis] - 1) / step + 1;
    const size_t most = (size_t)hb_box_nodes(thinned);
    probes taken = {{allocate(most, sizeof(hb_point_3d))}, allocate(most, sizeof(double complex))};
    for (hb_index i = thinned.begin; hb_box_holds(thinned, i); i = hb_box_next(thinned, i)) {
        const hb_index node = {.x = i.x * step, .y = i.y * step, .z = i.z * step};
        const hb_point_3d at = position_of(problem, node);
        const double distance = hypot(hypot(at.x - source.x, at.y - source.y), at.z - source.z);
        if (at.y > c->model.breadth || at.z > c->model.depth ||
            distance <= case_ppw(c) * problem->spacing)
            continue;
        if (hb_box_holds(own, node))
            taken.values[taken.places.count] = u[hb_box_place(own, node)];
        taken.places.items[taken.places.count++] = at;
    }
    MPI_Allreduce(MPI_IN_PLACE, taken.values, 2 * (int)taken.places.count, MPI_DOUBLE, MPI_SUM,
                  comm);
    return taken;
}

static int insist_on_convergence(void *data, size_t source, const double complex *u,
                                 const hb_statistics *statistics, const hb_message *warning) {
    (void)source;
    (void)u;
    (void)warning;
    *(hb_stop *)data = statistics->stop;
    return statistics->stop != HB_CONVERGED;
}

hb_status measure_error(MPI_Comm comm, solve_case *reference, const probes *taken, double *error,
                        hb_message *message) {
    double complex *const expected = allocate(taken->places.count, sizeof *expected);
    hb_stop stop = HB_CONVERGED;
    const hb_survey_3d survey = {
        reference->sources.items, 1,       insist_on_convergence, &stop, taken->places.items,
        taken->places.count,      expected};
    hb_solver *solver = NULL;
    hb_status status = build_solver(comm, reference, false, &solver, message);
    if (status == HB_OK)
        status = from_library(hb_solve_survey_3d(solver, &survey, message), message);
    hb_solver_free(solver);
    if (status != HB_OK)
        return FAIL(message, HB_FAILED, "the solve for --reference-ppw failed: %s",
                    stop == HB_CONVERGED ? message->text : hb_stop_name(stop));
    double difference = 0;
    double size = 0;
    for (size_t i = 0; i < taken->places.count; i++) {
        difference += pow(cabs(taken->values[i] - expected[i]), 2);
        size += pow(cabs(expected[i]), 2);
    }
    *error = sqrt(difference / size);
    return HB_OK;
}
