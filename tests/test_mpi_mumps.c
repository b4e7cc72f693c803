// The baseline, run as its best user would: its orderings, its batches, and its retries.
#include "tests/assembled.h"

#include "solver/direct/oblique_ordering.h"
#include "solver/direct/ordering.h"

#include <math.h>
#include <string.h>

TEST(each_ordering_numbers_every_node_once) {
    uint64_t seed = 5;
    for (int round = 0; round < 100; round++) {
        const bool is_3d = round % 3 == 0;
        const int64_t most = is_3d ? 20 : 90;
        hb_index grid = hb_size_2d(draw(&seed, 3, most), 1);
        grid.z = draw(&seed, 3, most);
        grid.y = is_3d ? draw(&seed, 3, most) : 1;
        const size_t nodes = (size_t)hb_nodes(grid);
        int *const position = allocate(2 * nodes, sizeof *position);
        bool *const taken = allocate(nodes + 1, sizeof *taken);
        if (is_3d && round % 2)
            hb_order_oblique(grid, position, position + nodes);
        else
            (round % 2 ? hb_order_diagonal : hb_order_straight)(grid, position);
        for (size_t i = 0; i < nodes; i++) {
            assert_between(position[i], 1, (double)nodes);
            assert_false(taken[position[i]]);
            taken[position[i]] = true;
        }
    }
}

enum { SOURCES = 35 }; // more than a batch

typedef struct {
    whole_problem whole;
    hb_block block;
    hb_point sources[SOURCES];
    size_t seen, stop_at;
    int monitored;
    bool converges;
} checked_survey;

static void count_iteration(void *data, int iteration, double residual) {
    (void)residual;
    assert_int_equal(iteration, ++((checked_survey *)data)->monitored);
}

static int check_solution(void *data, size_t source, const double complex *u,
                          const hb_statistics *statistics, const hb_message *warning) {
    checked_survey *const c = data;
    const whole_problem *const p = &c->whole;
    const hb_point at = c->sources[source];
    assert_string_equal(warning->text, "");
    assert_int_equal(source, c->seen++);
    assert_int_equal(statistics->iterations, c->monitored);
    assert_int_equal(statistics->stop, c->converges ? HB_CONVERGED : HB_MAX_ITER);
    c->monitored = 0;
    memset(p->b, 0, (size_t)(p->nx * p->nz) * sizeof *p->b);
    p->b[llround(at.z / p->spacing) * p->nx + llround(at.x / p->spacing)] =
        1 / (p->spacing * p->spacing);
    const double residual = assembled_residual(p, whole_field(p, c->block, u));
    // The two residuals are rounded in different ways, and differ by 1e-13.
    assert_at_most(fabs(residual - statistics->residual), 1e-12, "the reported residual");
    if (c->converges)
        assert_at_most(statistics->residual, 1e-10, "the tolerance");
    return source + 1 == c->stop_at && own_rank() == 2;
}

static hb_status run_survey(checked_survey *c, hb_options options, hb_message *message) {
    c->whole = rough_problem(45, 33, 0.5, HB_SOMMERFELD);
    double complex *b = NULL;
    const hb_problem p = local_problem(MPI_COMM_WORLD, &c->whole, &b);
    c->block = p.block;
    for (int i = 0; i < SOURCES; i++)
        c->sources[i] = (hb_point){0.62 * i, i % 3 ? 0.4 * i : c->sources[i].z};
    options.tol = 1e-10;
    options.threads = 1;
    hb_solver *solver = NULL;
    options.monitor = count_iteration;
    options.monitor_data = c;
    assert_int_equal(hb_solver_create(MPI_COMM_WORLD, &p, &options, &solver, message), HB_OK);
    assert_int_equal(hb_solve(solver, b, b, &(hb_statistics){0}, message),
                     HB_OK); // leaves no trace
    c->monitored = 0;
    const hb_status status = hb_solve_survey(solver,
                                             &(hb_survey){.sources = c->sources,
                                                          .source_count = SOURCES,
                                                          .on_solution = check_solution,
                                                          .data = c},
                                             message);
    hb_solver_free(solver);
    return status;
}

TEST(a_survey_gives_each_source_its_field_in_order) {
    const hb_options variants[] = {{.precond = "dmg"},
                                   {.precond = "dissection"},

                                   {.precond = "direct"},
                                   {.precond = "direct", .precision = "mixed"},
                                   {.precond = "direct", .precision = "mixed", .max_iter = 1}};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        if (!is_built(variants[i].precond))
            continue;
        checked_survey c = {.converges = variants[i].max_iter == 0};
        assert_int_equal(run_survey(&c, variants[i], &(hb_message){{0}}), HB_OK);
        assert_int_equal(c.seen, SOURCES);
    }
}

TEST(a_survey_stops_on_all_ranks) {
    hb_message message;
    checked_survey c = {.converges = true, .stop_at = 2};
    assert_int_equal(run_survey(&c, (hb_options){0}, &message), HB_FAILED);
    assert_contains(message.text, "returned 1 on rank 2");
    assert_int_equal(c.seen, 2);
    c = (checked_survey){.converges = true, .sources[3].z = -1};
    assert_int_equal(run_survey(&c, (hb_options){0}, &message), HB_BAD_INPUT);
    assert_contains(message.text, "source 3, at (1.86, -1), is outside");
    c = (checked_survey){.converges = true, .sources[3].z = own_rank() == 5};
    assert_int_equal(run_survey(&c, (hb_options){0}, &message), HB_BAD_INPUT);
    assert_contains(message.text, "the ranks differ");
}

#ifdef HB_WITH_MUMPS
#include <cmumps_c.h>

// MUMPS's entry is wrapped by the linker, to watch its calls and to make some of them fail.
static struct {
    int error, failing_job, margin_needed; // that job fails while ICNTL(14) is below that margin
    int solves, sparse_solves, most_sides;
    double factor_entries;
    hb_index straight; // a grid whose straight ordering replaces the one that MUMPS is given
} watched;

void real_call(CMUMPS_STRUC_C *id) __asm__("__real_cmumps_c");
void watched_call(CMUMPS_STRUC_C *id) __asm__("__wrap_cmumps_c");

void watched_call(CMUMPS_STRUC_C *id) {
    if (watched.error && id->job == watched.failing_job && id->icntl[13] < watched.margin_needed) {
        id->infog[0] = watched.error;
        return;
    }
    if (id->job == 1 && id->perm_in && watched.straight.x > 0)
        hb_order_straight(watched.straight, id->perm_in);
    real_call(id);
    if (id->job == 2)
        watched.factor_entries = id->infog[28];
    if (id->job == 3) {
        watched.solves++;
        watched.sparse_solves += id->icntl[19] != 0;
        watched.most_sides = (int)hb_max(watched.most_sides, id->nrhs);
    }
}

static const hb_options SINGLE = {.precond = "direct", .precision = "mixed"};

TEST(every_workspace_error_is_tried_again) {
    static const int errors[][2] = {{-8, 2},  {-9, 2},  {-17, 2}, {-20, 2}, {-11, 3},
                                    {-12, 3}, {-14, 3}, {-15, 3}, {-17, 3}, {-20, 3}};
    const whole_problem p = named_problem("wedge", 25, 41, 4);
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++) {
        watched.error = errors[i][0];
        watched.failing_job = errors[i][1];
        watched.margin_needed = 150;
        assert_at_most(assembled_residual(&p, converged_on(2, &p, SINGLE).u), MET_TOLERANCE,
                       "residual");
    }
    watched.margin_needed = 1000000;
    assert_contains(solve_on(2, &p, SINGLE).message.text, "INFOG(1) = -20");
    watched.error = 0;
}

TEST(sources_go_in_sparse_batches) {
    memset(&watched, 0, sizeof watched);
    assert_int_equal(run_survey(&(checked_survey){.converges = true}, SINGLE, &(hb_message){{0}}),
                     HB_OK);
    MPI_Bcast(&watched, sizeof watched, MPI_BYTE, 0, MPI_COMM_WORLD);
    assert_int_equal(watched.most_sides, 32);
    assert_int_equal(watched.sparse_solves, 2);
    // They take 6, where one source at a time would take over 70.
    assert_at_most(watched.solves, 9, "calls");
}

// How many entries the factors have depends on the version of MUMPS, since later ones merge more
// fronts. Under 5.5 and 5.8 alike, diagonal separators leave about 0.65 of what straight ones do.
// In 3D oblique ones leave about 0.55.
TEST(the_second_order_stencils_get_diagonal_separators) {
    const hb_index grids[] = {hb_size_2d(257, 257), {.x = 25, .y = 25, .z = 25}};
    for (int i = 0; i < 2; i++) {
        const whole_problem p = named_problem_on("mp2b", grids[i], i ? 10 : 40);
        converged_on(i ? 2 : 6, &p, SINGLE);
        const double ours = watched.factor_entries;
        watched.straight = grids[i];
        converged_on(i ? 2 : 6, &p, SINGLE);
        watched.straight = (hb_index){0};
        double share = ours / watched.factor_entries;
        MPI_Bcast(&share, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        assert_at_most(share, 0.8, "entries");
    }
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_ordering_numbers_every_node_once),
        cmocka_unit_test(a_survey_gives_each_source_its_field_in_order),
        cmocka_unit_test(a_survey_stops_on_all_ranks),
#ifdef HB_WITH_MUMPS
        cmocka_unit_test(every_workspace_error_is_tried_again),
        cmocka_unit_test(sources_go_in_sparse_batches),
        cmocka_unit_test(the_second_order_stencils_get_diagonal_separators),
#endif
    };
    start_ranks();
    return stop_ranks(run_group("MUMPS and surveys", tests, NULL, NULL));
}
