// The compact scheme in 3D: its fields against exact ones, and against each other.
#include "tests/assembled.h"

#include "kernels/stencils/compact_3d.h"
#include "solver/scheme/dispersion.h"

#include <math.h>

static hb_index cuboid(int64_t nx, int64_t ny, int64_t nz) {
    return (hb_index){.x = nx, .y = ny, .z = nz};
}

// The symbol is summed from the stencil's entries, as the direct solvers get them.
static double symbol_at(const hb_dispersion *fit, double kh, const double direction[HB_AXES]) {
    const double cross = hb_curve_at(&fit->cross, kh);
    const hb_box near = hb_box_widened(hb_box_of_node((hb_index){0}), 1);
    double sum = -hb_curve_at(&fit->mass, kh) * kh * kh;
    for (hb_index d = near.begin; hb_box_holds(near, d); d = hb_box_next(near, d)) {
        double phase = 0;
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
            phase += kh * direction[axis] * (double)d.at[axis];
        sum += cos(phase) * hb_laplacian_entry((int)(d.x * d.x + d.y * d.y + d.z * d.z), cross,
                                               cross * HB_TRIPLE_3D / HB_CROSS_3D);
    }
    return sum;
}

TEST(the_fitted_symbol_vanishes_on_true_waves) {
    const hb_dispersion fit = hb_fit_dispersion(3);
    for (int ppw = 6; ppw < 100; ppw *= 2)
        for (int i = 0; i < 49; i++) {
            const int circle = i / 7;
            const double angle = i % 7 * M_PI / 24;
            const double slant = circle * M_PI / 12;
            const double direction[] = {cos(slant) * cos(angle), sin(slant),
                                        cos(slant) * sin(angle)};
            const double kh = 2 * M_PI / ppw;
            // That is the error of the phase. The fit leaves 4e-6 at 6 points per wavelength.
            assert_at_most(fabs(symbol_at(&fit, kh, direction)) / (2 * kh * kh), 6e-6, "symbol");
        }
}

enum { PPW = 6 };

static whole_problem water(hb_index grid, bool free_surface, double quality) {
    whole_problem p = rough_problem_on(grid, 0, HB_SOMMERFELD);
    for (int64_t i = 0; i < hb_nodes(grid); i++)
        p.k[i] = 2 * M_PI / PPW / p.spacing;
    p.free_surface = free_surface;
    p.quality = quality;
    return p;
}

static double distance(hb_point_3d a, hb_point_3d b) {
    return hypot(hypot(a.x - b.x, a.y - b.y), a.z - b.z);
}

// A free surface adds the source's image, with the sign turned.
static double complex exact_at(const whole_problem *p, hb_point_3d source, hb_point_3d at) {
    const double complex k = p->k[0] * csqrt(p->quality > 0 ? 1 + I / p->quality : 1);
    const double r = distance(source, at);
    const double image = distance((hb_point_3d){source.x, source.y, -source.z}, at);
    return (cexp(I * k * r) / r - p->free_surface * cexp(I * k * image) / image) / (4 * M_PI);
}

// Seeded places between the nodes, all over the model, but a wavelength from the source.
static hb_point_3d *scattered(const whole_problem *p, hb_point_3d source, int count) {
    hb_point_3d *const points = allocate((size_t)count, sizeof *points);
    const double step = p->spacing / 1000;
    uint64_t seed = 5;
    for (int i = 0; i<count; i += distance(points[i], source)> PPW * p->spacing)
        points[i] = (hb_point_3d){step * (double)draw(&seed, 0, 1000 * (p->nx - 1)),
                                  step * (double)draw(&seed, 0, 1000 * (p->ny - 1)),
                                  step * (double)draw(&seed, 0, 1000 * (p->nz - 1))};
    return points;
}

static double error_at_receivers(int ranks, const whole_problem *p, hb_options options) {
    enum { RECEIVERS = 500 };
    const double width = p->spacing * (double)(p->nx - 1);
    const hb_point_3d source = {0.3037 * width, 0.4969 * width, 2.6 * p->spacing};
    const hb_point_3d *const receivers = scattered(p, source, RECEIVERS);
    options.scheme = "compact";
    const double complex *const traces = traces_on(ranks, p, source, receivers, RECEIVERS, options);
    double difference = 0;
    double size = 0;
    for (int i = 0; i < RECEIVERS; i++) {
        difference = hypot(difference, cabs(traces[i] - exact_at(p, source, receivers[i])));
        size = hypot(size, cabs(exact_at(p, source, receivers[i])));
    }
    if (own_rank() == 0)
        print_message("%s, free surface %d, Q %g: error %.2f%%\n",
                      options.precond ? options.precond : "dmg", p->free_surface, p->quality,
                      100 * difference / size);
    return difference / size;
}

static void check_water(int wavelengths) {
    const int64_t n = PPW * wavelengths + 1;
    for (int kind = 0; kind < 3; kind++) {
        const whole_problem p = water(cuboid(n, n, n), kind == 1, kind == 2 ? 50 : 0);
        // The layer's reflections and the sinc leave up to 0.6%, whatever the rounding.
        assert_at_most(error_at_receivers(2, &p, (hb_options){.tol = 1e-5}), 0.008, "traces");
    }
}

TEST(a_point_source_gives_the_green_s_function) {
    check_water(6);
}

TEST(so_it_does_across_twenty_wavelengths) {
    check_water(20);
}

TEST(so_it_does_inside_a_thin_layer) {
    const whole_problem p = water(cuboid(13, 13, 13), true, 50);
    const char *const precond = is_built("direct") ? "direct" : "dissection";
    const hb_options options = {.precond = precond, .precision = "mixed"};
    assert_at_most(error_at_receivers(2, &p, options), 0.006, "traces");
}

TEST(source_and_receiver_can_be_swapped) {
    whole_problem p = rough_problem_on(cuboid(21, 17, 15), 0.7, HB_SOMMERFELD);
    p.free_surface = true;
    const hb_point_3d a = {3.3 * p.spacing, 12.1 * p.spacing, 0.7 * p.spacing};
    const hb_point_3d b = {19.6 * p.spacing, 0, 11.2 * p.spacing};
    const hb_options options = {.scheme = "compact", .tol = 1e-10};
    const double complex there = *traces_on(2, &p, a, &b, 1, options);
    const double complex back = *traces_on(2, &p, b, &a, 1, options);
    // The matrix is symmetric, so only the tolerance counts. The trace is a hundredth of the
    // source.
    assert_at_most(cabs(there / back - 1), 1e-7, "traces");
}

// Of five ranks, some have blocks that lie wholly in the layer.
TEST(ranks_and_threads_do_not_change_the_field) {
    whole_problem p = rough_problem_on(cuboid(7, 21, 6), 0.8, HB_SOMMERFELD);
    hb_options options = {.scheme = "compact", .tol = 1e-9};
    const whole_solution serial = converged_on(1, &p, options);
    for (int ranks = 2; ranks <= 5; ranks += 3) {
        options.threads = ranks == 2 ? 2 : 1;
        const whole_solution s = converged_on(ranks, &p, options);
        assert_int_equal(s.statistics.iterations, serial.statistics.iterations);
        // Ten times the tolerance. They take the same steps.
        assert_at_most(field_difference(&p, s.u, serial.u), 1e-8, "field");
    }
}

// Two steps of refinement remove the damping only if the matrix is the kernels' operator.
TEST(the_matrix_is_the_operator) {
    for (int closed = 0; closed < 2; closed++) {
        whole_problem p =
            rough_problem_on(cuboid(5, 6, 8), 0.9, closed ? HB_DIRICHLET : HB_SOMMERFELD);
        p.free_surface = !closed;
        p.quality = closed ? 20 : 0;
        const hb_options options = {.scheme = "compact",
                                    .precond = "dissection",
                                    .precision = "double",
                                    .krylov = "refinement",
                                    .tol = 1e-7};
        assert_int_equal(converged_on(2, &p, options).statistics.iterations, 2);
    }
}

TEST(time_stepping_is_nearly_as_good_as_a_direct_solve) {
    const whole_problem p = named_problem_on("wedge", cuboid(13, 13, 21), 5);
    const whole_solution stepped = converged_on(2, &p, (hb_options){.scheme = "compact"});
    const whole_solution exact =
        converged_on(2, &p, (hb_options){.scheme = "compact", .last_level = "dissection"});
    assert_true(stepped.statistics.coarse_iterations > 0);
    assert_at_most(exact.statistics.iterations, 12, "exact");
    assert_at_most(stepped.statistics.iterations, exact.statistics.iterations + 2, "stepped");
    assert_at_most(field_difference(&p, stepped.u, exact.u), 1e-4, "field");
}

// The slowest rock has 6 points per wavelength, and the other is three times as fast. The source
// lies in the slow one.
static int iterations_in(bool (*is_slow)(int64_t z), bool free_surface) {
    whole_problem p = water(cuboid(37, 37, 25), free_surface, 0);
    for (int64_t i = 0; i < hb_nodes(size_of(&p)); i++)
        p.k[i] /= is_slow(i / (p.nx * p.ny)) ? 1 : 3;
    const hb_point_3d source = {15.5 * p.spacing, 18 * p.spacing, 1.5 * p.spacing};
    const whole_solution s = solve_point_3d_on(2, &p, source, (hb_options){.scheme = "compact"});
    assert_int_equal(s.statistics.stop, HB_CONVERGED);
    return s.statistics.iterations;
}

static bool in_thin_bed(int64_t z) {
    return z / 3 % 2 == 0;
}

static bool in_top_layer(int64_t z) {
    return z < 6;
}

TEST(thin_beds_and_a_slow_layer_under_a_free_surface_converge) {
    // They take 24 and 23 iterations.
    assert_at_most(iterations_in(in_thin_bed, false), 32, "thin beds");
    assert_at_most(iterations_in(in_top_layer, true), 32, "a slow layer");
}

TEST(each_side_s_layer_follows_its_own_rock) {
    whole_problem whole = water(cuboid(13, 13, 13), true, 0);
    for (int64_t i = 0; i < hb_nodes(size_of(&whole)); i++)
        whole.k[i] /= i % 13 == 12 ? 3 : 1;
    const hb_problem_3d p = {13,
                             13,
                             13,
                             whole.spacing,
                             .block = {0, 0, 0, 13, 13, 13},
                             .wavenumber = whole.k,
                             .free_surface = true};
    hb_solver *solver = NULL;
    const hb_options options = {.scheme = "compact", .threads = 1};
    assert_int_equal(hb_solver_create_3d(MPI_COMM_SELF, &p, &options, &solver, &(hb_message){{0}}),
                     HB_OK);
    const hb_absorbing_layer layer = hb_solver_layer(solver);
    hb_solver_free(solver);
    assert_int_equal(layer.least_cells, 2 * PPW);
    assert_int_equal(layer.most_cells, 2 * 3 * PPW);
}

TEST(only_a_grid_with_a_layer_takes_a_rim) {
    hb_problem_3d p = {9, 9, 9, 1, .block = {0, 4, 2, 9, 5, 3}, .rim = 2};
    const hb_block_3d expected = {-2, 4, 2, 13, 7, 3};
    const hb_block_3d block = hb_medium_block_3d(&p);
    assert_memory_equal(&block, &expected, sizeof block);
    hb_message message;
    assert_int_equal(hb_plan_solver_3d(&p, NULL, 1, 0, &(hb_plan){0}, &message), HB_BAD_INPUT);
    assert_contains(message.text, "only a 3D grid with an absorbing layer");
    const hb_options compact = {.scheme = "compact"};
    assert_int_equal(hb_plan_solver_3d(&p, &compact, 1, 0, &(hb_plan){0}, &message), HB_OK);
    p.rim = HB_SINC_REACH + 1;
    assert_int_equal(hb_plan_solver_3d(&p, &compact, 1, 0, &(hb_plan){0}, &message), HB_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fitted_symbol_vanishes_on_true_waves),
        cmocka_unit_test(a_point_source_gives_the_green_s_function),
        slow_test(so_it_does_across_twenty_wavelengths),
        slow_test(so_it_does_inside_a_thin_layer),
        cmocka_unit_test(source_and_receiver_can_be_swapped),
        cmocka_unit_test(ranks_and_threads_do_not_change_the_field),
        slow_test(the_matrix_is_the_operator),
        slow_test(time_stepping_is_nearly_as_good_as_a_direct_solve),
        slow_test(thin_beds_and_a_slow_layer_under_a_free_surface_converge),
        cmocka_unit_test(each_side_s_layer_follows_its_own_rock),
        cmocka_unit_test(only_a_grid_with_a_layer_takes_a_rim),
    };
    start_ranks();
    return stop_ranks(run_group("compact scheme in 3D", tests, NULL, NULL));
}
