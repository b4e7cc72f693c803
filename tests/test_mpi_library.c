// The public interface, as another program uses it.
#include "tests/assembled.h"

#include <malloc.h>

// Strips of very different depths on the first four ranks, and nothing on the others.
static hb_problem in_strips(const whole_problem *whole) {
    const int64_t cuts[] = {0, 1, 3, 20, whole->nz, whole->nz, whole->nz};
    const int64_t z0 = cuts[own_rank()];
    return (hb_problem){whole->nx,
                        whole->nz,
                        whole->spacing,
                        whole->boundary,
                        {0, z0, whole->nx, cuts[own_rank() + 1] - z0},
                        whole->k + z0 * whole->nx};
}

static double complex *solve_strips(hb_solver *solver, const whole_problem *whole,
                                    hb_statistics *statistics) {
    const int64_t first = in_strips(whole).block.z0 * whole->nx;
    double complex *const u = allocate((size_t)(whole->nx * whole->nz), sizeof *u);
    assert_int_equal(hb_solve(solver, whole->b + first, u + first, statistics, &(hb_message){{0}}),
                     HB_OK);
    MPI_Allreduce(MPI_IN_PLACE, u, (int)(2 * whole->nx * whole->nz), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    return u;
}

static hb_solver *created(const whole_problem *whole, hb_options options) {
    const hb_problem p = in_strips(whole);
    hb_solver *solver = NULL;
    options.threads = 1;
    assert_int_equal(hb_solver_create(MPI_COMM_WORLD, &p, &options, &solver, &(hb_message){{0}}),
                     HB_OK);
    return solver;
}

TEST(two_solvers_take_turns_on_the_callers_own_blocks) {
    const whole_problem problems[] = {rough_problem(33, 29, 0.5, HB_SOMMERFELD),
                                      rough_problem(21, 41, 0.3, HB_DIRICHLET)};
    hb_solver *const solvers[] = {created(&problems[0], (hb_options){0}),
                                  created(&problems[1], (hb_options){.precond = "apd"})};
    for (int turn = 0; turn < 4; turn++) {
        const whole_problem *const p = &problems[turn % 2];
        p->b[100 + turn] += 50;
        assert_at_most(
            assembled_residual(p, solve_strips(solvers[turn % 2], p, &(hb_statistics){0})),
            MET_TOLERANCE, "residual");
    }
    assert_string_equal(hb_solver_options(solvers[0])->precond, "dmg");
    hb_solver_free(solvers[0]);
    hb_solver_free(solvers[1]);
}

TEST(blocks_that_do_not_tile_the_grid_are_refused) {
    const whole_problem whole = rough_problem(33, 29, 0.5, HB_SOMMERFELD);
    for (int shift = -1; shift <= 1; shift += 2) {
        hb_problem p = in_strips(&whole);
        p.block.z0 += own_rank() == 2 ? shift : 0;
        hb_solver *solver = NULL;
        hb_message message;
        assert_int_equal(hb_solver_create(MPI_COMM_WORLD, &p, NULL, &solver, &message),
                         HB_BAD_INPUT);
        assert_contains(message.text, "overlap");
        assert_null(solver);
    }
}

static int solve_exactly(void *inner, const double complex *r, double complex *z) {
    return (int)hb_solve(inner, r, z, &(hb_statistics){0}, &(hb_message){{0}});
}

static int fail_on_one_rank(void *data, const double complex *r, double complex *z) {
    if (data)
        *z = *r;
    return own_rank() == 3 ? 7 : 0;
}

TEST(a_callback_preconditions) {
    for (hb_boundary boundary = HB_SOMMERFELD; boundary <= HB_DIRICHLET; boundary++) {
        const whole_problem whole = rough_problem(33, 29, 0.5, boundary);
        hb_solver *const inner = created(&whole, (hb_options){.tol = 1e-10});
        hb_solver *const outer = created(
            &whole, (hb_options){.precondition = solve_exactly, .precondition_data = inner});
        hb_statistics statistics;
        // One step with a solve to 1e-10 leaves that, so this is a hundred times as much.
        assert_at_most(assembled_residual(&whole, solve_strips(outer, &whole, &statistics)), 1e-8,
                       "residual");
        assert_int_equal(statistics.cycles, 1);
        hb_solver_free(outer);
        hb_solver_free(inner);
    }
    const whole_problem whole = rough_problem(33, 29, 0.5, HB_SOMMERFELD);
    const whole_solution failed =
        solve_on(6, &whole, (hb_options){.precondition = fail_on_one_rank});
    assert_int_equal(failed.status, HB_FAILED);
    assert_contains(failed.message.text, "returned 7 on rank 3");
}

#ifdef __SANITIZE_ADDRESS__
size_t __sanitizer_get_current_allocated_bytes(void);
#endif

static double bytes_in_use(void) {
#ifdef __SANITIZE_ADDRESS__
    return (double)__sanitizer_get_current_allocated_bytes();
#else
    return (double)(mallinfo2().uordblks + mallinfo2().hblkhd);
#endif
}

// MPI and the allocator keep a little for themselves, so the first rounds do not count.
TEST(nothing_leaks) {
    enum { WARM_UP = 40, ROUNDS = 60 };
    const whole_problem whole = rough_problem(17, 17, 0.5, HB_SOMMERFELD);
    const hb_options variants[] = {{.precond = "dmg"},
                                   {.precond = "tlkm"},
                                   {.memory_limit = 60000},
                                   {.precond = is_built("direct") ? "direct" : "none"}};
    double complex *b = NULL;
    const hb_problem p = local_problem(MPI_COMM_SELF, &whole, &b);
    double before = 0;
    for (int round = 0; round < WARM_UP + ROUNDS; round++) {
        before = round == WARM_UP ? bytes_in_use() : before;
        for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
            hb_options options = variants[i];
            hb_solver *solver = NULL;
            options.threads = 1;
            if (hb_solver_create(MPI_COMM_SELF, &p, &options, &solver, &(hb_message){{0}}) == HB_OK)
                hb_solve(solver, whole.b, b, &(hb_statistics){0}, &(hb_message){{0}});
            hb_solver_free(solver);
        }
    }
    double growth = (bytes_in_use() - before) / ROUNDS;
    MPI_Allreduce(MPI_IN_PLACE, &growth, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    // MPI's pools grow by up to 10 bytes a round. A lost field would be thousands.
    assert_at_most(growth, 100, "bytes lost in a round");
}

// Requests live in MPI's own pools, so they are counted through its profiling interface.
static int requests_made, requests_freed;

int MPI_Send_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag,
                  MPI_Comm comm, MPI_Request *request) {
    requests_made++;
    return PMPI_Send_init(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Recv_init(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
                  MPI_Request *request) {
    requests_made++;
    return PMPI_Recv_init(buf, count, datatype, source, tag, comm, request);
}

int MPI_Request_free(MPI_Request *request) {
    requests_freed++;
    return PMPI_Request_free(request);
}

TEST(every_request_is_freed) {
    const whole_problem whole = rough_problem(33, 33, 0.4, HB_SOMMERFELD);
    requests_made = requests_freed = 0;
    converged_on(6, &whole, (hb_options){.precond = "apd"});
    assert_true(requests_made > 0);
    assert_int_equal(requests_freed, requests_made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_solvers_take_turns_on_the_callers_own_blocks),
        cmocka_unit_test(blocks_that_do_not_tile_the_grid_are_refused),
        cmocka_unit_test(a_callback_preconditions),
        cmocka_unit_test(nothing_leaks),
        cmocka_unit_test(every_request_is_freed),
    };
    start_ranks();
    return stop_ranks(run_group("library", tests, NULL, NULL));
}
