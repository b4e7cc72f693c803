// The tests' own support: a failure on any rank must be seen.
#include "tests/parallel.h"

TEST(fails_on_the_second_rank_only) {
    assert_int_equal(own_rank(), 0);
    MPI_Barrier(MPI_COMM_WORLD);
}

TEST(a_failure_on_a_later_rank_is_shown_and_ends_the_run) {
    const process_result result = shell("mpirun -np 2 %s --fail", shell_word(own_path()));
    assert_exit(result, 1);
    assert_contains(result.err, "rank 1: [   LINE   ] --- tests/test_harness.c:5");
}

int main(int argc, char **argv) {
    const struct CMUnitTest failing[] = {cmocka_unit_test(fails_on_the_second_rank_only)};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_on_a_later_rank_is_shown_and_ends_the_run)};
    if (argc > 1 && equal(argv[1], "--fail")) {
        start_ranks();
        return stop_ranks(run_group("meant to fail", failing, NULL, NULL));
    }
    return run_group("harness", tests, NULL, NULL);
}
