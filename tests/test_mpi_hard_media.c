// dmg converges with its defaults in media that defeat a coarse last level.
#include "tests/assembled.h"

#include <math.h>

typedef enum { BEDS, RANDOM_BEDS, RODS, SPECKLE, KINDS } medium_kind;

// Slow and fast rock, with features of about half the slow wavelength.
static whole_problem hard_medium(medium_kind kind, int ppw, uint64_t seed) {
    enum { ACROSS = 12, DOWN = 8, CONTRAST = 3 };
    const whole_problem p = rough_problem(ACROSS * ppw + 1, DOWN * ppw + 1, 0, HB_SOMMERFELD);
    double speeds[2 * DOWN + 1][2 * ACROSS + 1];
    for (int z = 0; z <= 2 * DOWN; z++)
        for (int x = 0; x <= 2 * ACROSS; x++) {
            const double random = (double)draw(&seed, 100, INT64_C(100) * CONTRAST) / 100;
            const double by_kind[KINDS] = {z % 2 ? CONTRAST : 1, x ? speeds[z][0] : random,
                                           draw(&seed, 0, 4) ? 1 : CONTRAST, random};
            speeds[z][x] = by_kind[kind];
        }
    for (int64_t i = 0; i < p.nx * p.nz; i++)
        p.k[i] = 2 * M_PI / ppw / p.spacing / speeds[2 * (i / p.nx) / ppw][2 * (i % p.nx) / ppw];
    return p;
}

static const hb_point SOURCE = {17, 11};

TEST(hard_media_converge_with_the_defaults) {
    static const int resolutions[] = {6, 12, 24};
    static const char *const schemes[] = {"five-point", "compact"};
    for (medium_kind kind = 0; kind < KINDS; kind++)
        for (size_t i = 0; i < sizeof resolutions / sizeof *resolutions; i++)
            for (size_t j = 0; j < sizeof schemes / sizeof *schemes; j++) {
                const whole_problem p = hard_medium(kind, resolutions[i], 7 + i);
                const hb_statistics s =
                    solve_point_on(2, &p, SOURCE, (hb_options){.scheme = schemes[j]}).statistics;
                const char *const what =
                    format("medium %d at %d points, %s", kind, resolutions[i], schemes[j]);
                assert_at_most(s.residual, 1e-6, what);
                // They take up to 31. The solver changes its method when it expects more than 100.
                assert_at_most(s.iterations, 100, what);
            }
}

TEST(the_last_level_moves_alike_on_any_ranks_and_keeps_the_iterate) {
    const whole_problem p = hard_medium(BEDS, 6, 1);
    const whole_solution serial = converged_on(1, &p, (hb_options){0});
    assert_int_equal(serial.statistics.last_level_moves, 1);
    assert_int_equal(serial.statistics.levels, 1);
    assert_at_most(assembled_residual(&p, serial.u), MET_TOLERANCE, "residual");
    const hb_options variants[] = {{.threads = 2},
                                   {.precision = "double"},
                                   {.krylov = "bicgstab"},
                                   {.last_level = is_built("direct") ? "mumps" : NULL}};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        const whole_solution s = converged_on(3 + (int)i, &p, variants[i]);
        assert_int_equal(s.statistics.last_level_moves, 1);
        if (i == 0)
            assert_int_equal(s.statistics.iterations, serial.statistics.iterations);
    }
}

TEST(without_the_memory_to_move_it_keeps_a_longer_basis) {
    const whole_problem p = hard_medium(BEDS, 6, 1);
    const size_t moved = converged_on(2, &p, (hb_options){0}).statistics.allocated_bytes;
    const size_t unmoved = solve_on(2, &p, (hb_options){.max_iter = 6}).statistics.allocated_bytes;
    const whole_solution cramped =
        solve_on(2, &p, (hb_options){.memory_limit = own_rank() == 0 ? moved - 20000 : 0});
    assert_int_equal(cramped.status, HB_OK);
    assert_int_equal(cramped.statistics.last_level_moves, 0);
    assert_true(cramped.statistics.allocated_bytes > unmoved + 100000);
    assert_contains(cramped.message.text, "so it keeps a longer basis; more memory");
}

TEST(an_even_size_is_solved) {
    const whole_problem p = rough_problem(40, 31, 0.4, HB_SOMMERFELD);
    assert_at_most(assembled_residual(&p, converged_on(3, &p, (hb_options){0}).u), MET_TOLERANCE,
                   "residual");
    assert_int_equal(converged_on(3, &p, (hb_options){.scheme = "compact"}).statistics.levels, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_media_converge_with_the_defaults),
        cmocka_unit_test(the_last_level_moves_alike_on_any_ranks_and_keeps_the_iterate),
        cmocka_unit_test(without_the_memory_to_move_it_keeps_a_longer_basis),
        cmocka_unit_test(an_even_size_is_solved),
    };
    start_ranks();
    return stop_ranks(run_group("hard media", tests, NULL, NULL));
}
