// Decompositions cover their grid exactly, on every level and for any number of ranks.
#include "tests/harness.h"

#include "solver/grid/partition.h"

static void check_cover(const hb_partition *p, int ranks, int64_t nx, int64_t nz) {
    int64_t nodes = 0;
    for (int rank = 0; rank < ranks; rank++) {
        const hb_box b = hb_partition_block(p, rank);
        nodes += hb_box_nodes(b);
        if (hb_box_nodes(b) == 0)
            continue;
        assert_true(b.x1 <= nx && b.z1 <= nz);
        assert_int_equal(hb_partition_rank(p, hb_part_of(p->x, b.x0), hb_part_of(p->z, b.z0)),
                         rank);
        assert_int_equal(
            hb_partition_rank(p, hb_part_of(p->x, b.x1 - 1), hb_part_of(p->z, b.z1 - 1)), rank);
    }
    assert_int_equal(nodes, nx * nz);
}

TEST(every_level_is_covered_once) {
    uint64_t seed = 2;
    for (int round = 0; round < 300; round++) {
        int64_t nx = 64 * draw(&seed, 1, 40) + 1;
        int64_t nz = 64 * draw(&seed, 1, 40) + 1;
        const int ranks = (int)draw(&seed, 1, hb_min(400, hb_max(nx, nz) / 4));
        hb_partition p;
        assert_int_equal(hb_partition_create(nx, nz, ranks, &p, &(hb_message){{0}}), HB_OK);
        for (int level = 0; level < 6; level++) {
            check_cover(&p, ranks, nx, nz);
            p = hb_partition_coarsen(p);
            nx = nx / 2 + 1;
            nz = nz / 2 + 1;
            check_cover(&p, ranks, nx, nz);
            p = hb_partition_gather(p, 500);
            assert_true(p.x.parts * p.z.parts == 1 ||
                        nx * nz >= INT64_C(500) * p.x.parts * p.z.parts);
        }
    }
}

TEST(halos_are_as_short_as_can_be) {
    hb_partition p;
    hb_message message;
    assert_int_equal(hb_partition_create(2305, 3841, 384, &p, &message), HB_OK);
    assert_int_equal(p.x.parts, 16);
    assert_int_equal(p.z.parts, 24);
    assert_int_equal(hb_partition_create(17, 17, 7, &p, &message), HB_BAD_INPUT);
    assert_contains(message.text, "use 6");
}

TEST(the_ranks_of_a_node_get_a_compact_piece) {
    hb_partition p;
    assert_int_equal(hb_partition_create(5889, 1921, 192, &p, &(hb_message){{0}}), HB_OK);
    for (int rank = 0; rank < 192; rank++) { // four nodes, side by side
        const hb_box b = hb_partition_block(&p, rank);
        assert_int_equal(hb_part_of(p.x, b.x0) / 6, rank / 48);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_level_is_covered_once),
        cmocka_unit_test(halos_are_as_short_as_can_be),
        cmocka_unit_test(the_ranks_of_a_node_get_a_compact_piece),
    };
    return run_group("partition", tests, NULL, NULL);
}
