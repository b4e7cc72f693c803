// 3D media on a grid, against the filter's definition summed by brute force.
#include "tests/harness.h"

#include "bench/model/axis_weights.h"
#include "bench/model/sampling.h"
#include "bench/model/velocity_reader.h"

#include <math.h>

static const hb_box SAMPLES = {.end = {.x = 23, .y = 19, .z = 21}};

// A gradient, a thin bed, and a body with a sloping top that is three times as fast.
static double sample_at(hb_index at) {
    if (at.z > 9 + at.x / 3 - at.y / 4)
        return 4500;
    return at.z == 3 ? 2400 : (double)(1500 + 10 * at.z + 7 * at.x + 4 * at.y);
}

static velocity_raster cube_in(const char *order, hb_point_3d spacing) {
    const size_t length = (size_t)hb_box_nodes(SAMPLES) * sizeof(float);
    float *const values = allocate(length, 1);
    velocity_raster r = {"cube",
                         {(const unsigned char *)values, length},
                         .size = SAMPLES.end,
                         .spacing = {spacing.x, spacing.y, spacing.z},
                         .type = FLOAT32,
                         .big_endian = HOST_IS_BIG_ENDIAN,
                         .to_m_s = 1};
    raster_pack(&r, order);
    for (hb_index at = SAMPLES.begin; hb_box_holds(SAMPLES, at); at = hb_box_next(SAMPLES, at))
        values[(at.x * r.step_x + at.y * r.step_y + at.z * r.step_z) / 4] = (float)sample_at(at);
    return r;
}

static double velocity_at(const medium *m, const double metres[HB_AXES]) {
    if (m->model->velocity)
        return m->model->velocity((hb_point_3d){metres[0], metres[1], metres[2]});
    double sum = 0;
    for (unsigned corner = 0; corner < 8; corner++) {
        hb_index at = {0};
        double weight = 1;
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
            const double place =
                fmin(metres[axis] / m->file->spacing[axis], (double)SAMPLES.end.at[axis] - 1);
            at.at[axis] = (int64_t)place + (corner >> axis & 1U);
            weight *= 1 - fabs(place - (double)at.at[axis]);
        }
        sum += weight * sample_at(at);
    }
    return sum;
}

// The slowness at a node, from so many subsamples in a cell along each axis.
static double filtered_slowness(const medium *m, const hb_problem_3d *p, hb_index node,
                                hb_index n) {
    hb_box all = {0};
    double *taps[HB_AXES];
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        all.end.at[axis] = FILTER_NODES * n.at[axis];
        filter_taps(n.at[axis], taps[axis] = allocate((size_t)all.end.at[axis], sizeof(double)));
    }
    double sum = 0;
    for (hb_index i = all.begin; hb_box_holds(all, i); i = hb_box_next(all, i)) {
        double metres[HB_AXES];
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
            const double cells =
                (double)(node.at[axis] - HB_SINC_REACH) + (double)i.at[axis] / (double)n.at[axis];
            metres[axis] = p->spacing * fmin(fmax(cells, 0), (double)grid_of(p).at[axis] - 1);
        }
        const double v = velocity_at(m, metres);
        sum += taps[0][i.x] * taps[1][i.y] * taps[2][i.z] / (v * v);
    }
    return sqrt(sum);
}

static double *sampled(const medium *m, hb_problem_3d p, hb_box block, int threads) {
    const hb_index size = hb_box_size(block);
    p.block = (hb_block_3d){block.begin.x, block.begin.y, block.begin.z, size.x, size.y, size.z};
    double *const k = allocate((size_t)hb_nodes(size), sizeof *k);
    assert_int_equal(sample_medium(m, &p, threads, k, &(hb_message){{0}}), HB_OK);
    return k;
}

// Down one column, as a share of the water's slowness.
static double greatest_error(const medium *m, hb_problem_3d p, int64_t x, int64_t y, hb_index n) {
    const hb_box column =
        hb_box_at((hb_index){.x = x, .y = y}, (hb_index){.x = 1, .y = 1, .z = p.nz});
    const double *const k = sampled(m, p, column, 1);
    double most = 0;
    for (hb_index at = column.begin; at.z < p.nz; at.z++)
        most = fmax(most, 1500 * fabs(k[at.z] - filtered_slowness(m, &p, at, n)));
    return most;
}

static const model_problem OF_A_FILE = {.slowest = 1500, .fastest = 4500};
static const double UNIT_OMEGA = 1 / (2 * M_PI);

TEST(a_cube_is_filtered_as_its_trilinear_velocity_is) {
    // Finer than the grid, as fine, and coarser. The error lies at the jump, and is
    // 0.015, 0.04 and 0.005 whatever the rounding. The subsamples of 2D would leave 0.003, 0.03 and
    // 0.004.
    static const hb_point_3d spacings[] = {{4.5, 5, 5.5}, {10, 10, 10}, {23, 14, 16}};
    static const double limits[] = {0.02, 0.05, 0.01};
    for (size_t i = 0; i < sizeof spacings / sizeof *spacings; i++) {
        const velocity_raster r = cube_in("yxz", spacings[i]);
        const medium m = {&OF_A_FILE, &r, UNIT_OMEGA, .filtered = true};
        const hb_problem_3d p = {12, 10, (int64_t)(2 * r.dz) + 2, 10};
        assert_at_most(greatest_error(&m, p, 5, 2, (hb_index){.x = 4, .y = 4, .z = 8}), limits[i],
                       format("spacing %g", r.dz));
    }
}

TEST(formulas_are_filtered_with_their_jumps_in_the_right_place) {
    const medium salt = {find_named(NAMES(model_problems), "salt"), NULL, UNIT_OMEGA, true};
    const medium wedge = {find_named(NAMES(model_problems), "wedge"), NULL, UNIT_OMEGA, true};
    const hb_index n = {.x = 3, .y = 3, .z = 64};
    // The errors are 0.005 and 0.0003. Four subsamples in depth would misplace a jump by an eighth
    // of a cell.
    assert_at_most(greatest_error(&salt, (hb_problem_3d){41, 41, 21, 100}, 15, 20, n), 0.01,
                   "salt");
    assert_at_most(greatest_error(&wedge, (hb_problem_3d){13, 13, 21, 50}, 1, 7, n), 0.01, "wedge");
}

TEST(point_samples_of_a_cube_are_trilinear) {
    for (int i = 0; i < 6; i++) {
        const velocity_raster r = cube_in(axis_orders[2 + i], (hb_point_3d){3, 23, 10});
        const medium m = {&OF_A_FILE, &r, UNIT_OMEGA};
        const hb_problem_3d p = {8, 9, 23, 10};
        const hb_box grid = {.end = grid_of(&p)};
        const double *k = sampled(&m, p, grid, 2);
        for (hb_index at = grid.begin; hb_box_holds(grid, at); at = hb_box_next(grid, at)) {
            const hb_point_3d place = position_of(&p, at);
            // Single precision loses up to 2e-7.
            assert_at_most(fabs(*k++ * velocity_at(&m, (double[]){place.x, place.y, place.z}) - 1),
                           1e-6, axis_orders[2 + i]);
        }
    }
}

static hb_box draw_block(uint64_t *seed, hb_index grid) {
    hb_box block = {0};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        block.begin.at[axis] = draw(seed, 0, grid.at[axis] - 1);
        block.end.at[axis] = draw(seed, block.begin.at[axis] + 1, grid.at[axis]);
    }
    return block;
}

TEST(no_bit_depends_on_the_block_or_the_threads) {
    uint64_t seed = 3;
    const velocity_raster usual = cube_in("zyx", (hb_point_3d){180, 70, 30});
    for (int i = 0; i <= 6; i++) {
        const velocity_raster r = cube_in(axis_orders[2 + i % 6], (hb_point_3d){180, 70, 30});
        const model_problem *const model =
            i < 6 ? &OF_A_FILE : find_named(NAMES(model_problems), "salt");
        const medium m = {model, &r, UNIT_OMEGA, .filtered = true};
        const hb_problem_3d p = {70, 26, 15, 50};
        const hb_box grid = {.end = grid_of(&p)};
        const double *const whole = sampled(&m, p, grid, 1);
        const double *const in_usual_order =
            sampled(&(medium){model, &usual, UNIT_OMEGA, true}, p, grid, 1);
        // The file's order sets that of the sums, whose rounding differs by up to 2e-6.
        for (int64_t j = 0; j < hb_box_nodes(grid); j++)
            assert_true(fabs(whole[j] / in_usual_order[j] - 1) < 1e-5);
        for (int threads = 6; threads >= 1; threads--) {
            const hb_box block = threads == 6 ? grid : draw_block(&seed, grid.end);
            const double *k = sampled(&m, p, block, threads);
            for (hb_index at = block.begin; hb_box_holds(block, at); at = hb_box_next(block, at))
                assert_true(*k++ == whole[hb_box_place(grid, at)]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_is_filtered_as_its_trilinear_velocity_is),
        cmocka_unit_test(formulas_are_filtered_with_their_jumps_in_the_right_place),
        cmocka_unit_test(point_samples_of_a_cube_are_trilinear),
        cmocka_unit_test(no_bit_depends_on_the_block_or_the_threads),
    };
    return run_group("sampling", tests, NULL, NULL);
}
