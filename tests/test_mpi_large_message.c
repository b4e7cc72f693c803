// A message of more bytes than an int can count. It takes 11 GB, so it runs only in CI.
#include "tests/parallel.h"

#include "bench/machine/machine.h"
#include "solver/grid/grid.h"

#include <stdlib.h>

enum { NX = 12000, NZ = 2 * 11200 }; // at 16 bytes a node, each half has 2.15 GB

// The first rank takes the second's half, and looks at its last node.
static double complex gathered_corner(MPI_Comm pair) {
    hb_context context = {pair, pair, own_rank(), 2, hb_backend_find(NULL), {1, HB_DEFAULT_TILE}};
    hb_partition halves;
    const hb_grid *grids[2] = {NULL};
    hb_exchange *exchange = NULL;
    assert_int_equal(hb_partition_create(hb_size_2d(NX, NZ), 2, &halves, &context.message), HB_OK);
    assert_int_equal(hb_grid_create(&context, halves, 0, &grids[0]), HB_OK);
    assert_int_equal(hb_grid_create(&context, hb_partition_gather(halves, INT64_MAX), 0, &grids[1]),
                     HB_OK);
    assert_int_equal(
        hb_exchange_create(&context, &grids[0]->partition, &grids[1]->partition, 0, &exchange),
        HB_OK);
    const hb_field *const from = hb_fields_create(grids[0], HB_DOUBLE, 1);
    const hb_field *const to = hb_fields_create(grids[1], HB_DOUBLE, 1);
    assert_true(from && to);
    hb_set(from, hb_xz(NX - 1, NZ / 2 - 1), hb_complex(1, own_rank()));
    hb_exchange_run(exchange, from, to);
    const double complex corner = own_rank() == 0 ? hb_get(to, hb_xz(NX - 1, NZ - 1)) : 0;
    hb_release_all(&context);
    return corner;
}

TEST(a_parcel_above_two_gigabytes_arrives_whole) {
    double memory = available_memory();
    MPI_Bcast(&memory, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    if (!getenv("HELMBENCH_CI") || memory < 16e9)
        skip();
    MPI_Comm pair = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, own_rank() < 2, 0, &pair);
    double complex corner = own_rank() < 2 ? gathered_corner(pair) : 0;
    MPI_Comm_free(&pair);
    MPI_Bcast(&corner, 1, MPI_C_DOUBLE_COMPLEX, 0, MPI_COMM_WORLD);
    assert_true(corner == hb_complex(1, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {slow_test(a_parcel_above_two_gigabytes_arrives_whole)};
    start_ranks();
    return stop_ranks(run_group("large message", tests, NULL, NULL));
}
