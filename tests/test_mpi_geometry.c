// What knows no dimension works on a 3D grid: exchanges, gathering, the caller's blocks, the
// threads' parts, vector operations and the Krylov methods.
#include "tests/parallel.h"

#include "solver/grid/caller.h"

#include <math.h>

static const hb_index SIZE = {.x = 37, .y = 33, .z = 29};

static hb_context context;

static int open_context(void **state) {
    (void)state;
    context = (hb_context){MPI_COMM_WORLD, MPI_COMM_WORLD, own_rank(),
                           .backend = hb_backend_find(NULL), .team = {2, HB_DEFAULT_TILE}};
    return MPI_Comm_size(MPI_COMM_WORLD, &context.ranks);
}

static int close_context(void **state) {
    (void)state;
    hb_release_all(&context);
    return 0;
}

static const hb_grid *grid_on(hb_partition partition) {
    const hb_grid *grid = NULL;
    assert_int_equal(hb_grid_create(&context, partition, 0, &grid), HB_OK);
    return grid;
}

static hb_partition partition_of(hb_index size) {
    hb_partition partition;
    assert_int_equal(hb_partition_create(size, context.ranks, &partition, &context.message), HB_OK);
    return partition;
}

static double complex noise_at(const hb_layout *g, uint64_t seed, hb_index node) {
    return hb_noise(seed, hb_global_number(g, node));
}

static const hb_field *noise_on(const hb_grid *grid, uint64_t seed) {
    const hb_field *const field = hb_fields_create(grid, HB_DOUBLE, 1);
    const hb_box box = hb_local_block(&grid->layout);
    for (hb_index node = box.begin; hb_box_holds(box, node); node = hb_box_next(box, node))
        hb_set(field, node, noise_at(&grid->layout, seed, node));
    return field;
}

// The largest difference from that noise, on the block and a margin.
static double distance_from_noise(const hb_field *field, uint64_t seed, int margin) {
    const hb_box box = hb_with_margin(field->layout, margin);
    double largest = 0;
    for (hb_index node = box.begin; hb_box_holds(box, node); node = hb_box_next(box, node))
        largest = fmax(largest, cabs(hb_get(field, node) - noise_at(field->layout, seed, node)));
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return largest;
}

// Between them, these shapes are cut along every pair of axes.
TEST(halos_have_their_width_and_no_more) {
    const hb_index sizes[] = {
        {.x = 121, .y = 33, .z = 9}, {.x = 9, .y = 33, .z = 29}, {.x = 121, .y = 9, .z = 29}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const hb_field *const field = noise_on(grid_on(partition_of(sizes[i])), 1);
        for (int width = 1; width <= HB_HALO; width++) {
            assert_true(distance_from_noise(field, 1, width) > 0);
            hb_fill_halo(field, width);
            assert_true(distance_from_noise(field, 1, width) == 0);
        }
    }
}

// The inner part of a 3D block has whole rows, so their ends must come before it is worked on.
TEST(an_overlap_has_the_row_ends_first_and_then_the_rest) {
    const hb_field *const field =
        noise_on(grid_on(partition_of((hb_index){.x = 401, .y = 49, .z = 149})), 1);
    const hb_layout *const g = field->layout;
    hb_overlap o = hb_overlap_begin(field, 2);
    assert_true(g->size.x < g->global.x && g->size.z < g->global.z);
    assert_true(hb_overlap_next(&o) && o.team.part == HB_INNER);
    const hb_box wide = hb_with_margin(g, 2);
    const hb_box rows = hb_box_slice(hb_local_block(g), HB_X, wide.begin.x, wide.end.x);
    int wrong = 0;
    for (hb_index node = rows.begin; hb_box_holds(rows, node); node = hb_box_next(rows, node))
        wrong += hb_get(field, node) != noise_at(g, 1, node);
    assert_true(hb_overlap_next(&o) && o.team.part == HB_RIM);
    assert_false(hb_overlap_next(&o));
    assert_true(distance_from_noise(field, 1, 2) == 0);
    assert_int_equal(wrong, 0);
}

TEST(a_field_is_gathered_with_its_halo) {
    const hb_partition all = partition_of(SIZE);
    const hb_partition fewer = hb_partition_gather(all, hb_nodes(SIZE) / 4);
    assert_between((double)hb_box_nodes(hb_partition_parts(&fewer)), 2, 4);
    const hb_field *const gathered = hb_fields_create(grid_on(fewer), HB_DOUBLE, 1);
    hb_exchange *exchange = NULL;
    assert_int_equal(hb_exchange_create(&context, &all, &fewer, 2, &exchange), HB_OK);
    hb_exchange_run(exchange, noise_on(grid_on(all), 2), gathered);
    assert_true(distance_from_noise(gathered, 2, 2) == 0);
}

TEST(a_caller_may_hold_slabs) {
    const hb_grid *const grid = grid_on(partition_of(SIZE));
    const hb_box whole = {.end = SIZE};
    const hb_box slab = hb_box_slice(whole, HB_Y, SIZE.y * context.rank / context.ranks,
                                     SIZE.y * (context.rank + 1) / context.ranks);
    hb_caller *caller = NULL;
    assert_int_equal(hb_caller_create(grid, whole, slab, &caller), HB_OK);
    double complex *const values = allocate((size_t)hb_box_nodes(slab), sizeof *values);
    hb_unload(noise_on(grid, 3), (hb_scaling){1}, caller, values);
    for (hb_index node = slab.begin; hb_box_holds(slab, node); node = hb_box_next(slab, node))
        assert_true(values[hb_box_place(slab, node)] == hb_noise(3, hb_box_place(whole, node)));
    const hb_field *const back = hb_fields_create(grid, HB_DOUBLE, 1);
    hb_load_unknowns(back, (hb_scaling){1}, caller, values);
    assert_true(distance_from_noise(back, 3, 0) == 0);
}

static void count_visits(const void *field, hb_box box, void *scratch) {
    (void)scratch;
    for (hb_index node = box.begin; hb_box_holds(box, node); node = hb_box_next(box, node))
        hb_set(field, node, hb_get(field, node) + 1);
}

TEST(the_inner_part_and_the_rim_take_each_node_once) {
    const hb_box block = hb_box_at(SIZE, (hb_index){.x = 75, .y = 19, .z = 21});
    const hb_layout g = hb_layout_make(block, hb_plus(block.end, SIZE), 0);
    const hb_field visits =
        hb_field_on(&g, HB_DOUBLE, 1, allocate(hb_component_bytes(&g, HB_DOUBLE), 1));
    assert_true(hb_box_nodes(hb_inner_part(&g)) > 0);
    for (hb_part part = HB_INNER; part <= HB_RIM; part++)
        hb_team_run(&(hb_team){.threads = 3, .scratch = &context, .part = part}, &g, count_visits,
                    &visits);
    const hb_box all = hb_with_margin(&g, 1);
    for (hb_index node = all.begin; hb_box_holds(all, node); node = hb_box_next(all, node))
        assert_true(hb_get(&visits, node) == hb_box_holds(hb_local_block(&g), node));
}

TEST(vector_operations_take_every_node) {
    const hb_grid *const grid = grid_on(partition_of(SIZE));
    const hb_field *const x = noise_on(grid, 4);
    const hb_field *const y = noise_on(grid, 5);
    hb_fill_halo(x, HB_HALO); // which must not count
    hb_fill_halo(y, HB_HALO);
    double complex expected = 0;
    for (int64_t i = 0; i < hb_nodes(SIZE); i++)
        expected += conj(hb_noise(4, i)) * hb_noise(5, i);
    double complex product = 0;
    hb_dots(1, &x, 1, &y, &product);
    // Sums of 35,000 terms of size 1, in another order, differ by 1e-12. One term is about 1.
    assert_at_most(cabs(product - expected), 1e-9, "inner product");
    const hb_field *const single = hb_fields_create(grid, HB_SINGLE, 1);
    hb_convert(single, false, 1, x);
    hb_convert(y, false, 1, single);
    // Rounding to single precision leaves up to 5e-8.
    assert_at_most(distance_from_noise(y, 4, 0), 2e-7, "converted");
}

// A damped 7-point operator, with zeros outside the grid.
static hb_status apply_seven_point(void *self, const hb_field *x, const hb_field *y) {
    const hb_box box = hb_local_block(x->layout);
    (void)self;
    hb_fill_halo(x, HB_STAR);
    for (hb_index node = box.begin; hb_box_holds(box, node); node = hb_box_next(box, node)) {
        double complex sum = hb_complex(6, -8) * hb_get(x, node);
        for (int side = 0; side < 2 * HB_AXES; side++) {
            hb_index neighbour = node;
            neighbour.at[side / 2] += side % 2 ? 1 : -1;
            sum -= hb_inset(x->layout, neighbour) >= 0 ? hb_get(x, neighbour) : 0;
        }
        hb_set(y, node, sum);
    }
    return HB_OK;
}

TEST(every_krylov_method_solves_in_three_dimensions) {
    const hb_grid *const grid = grid_on(partition_of((hb_index){.x = 19, .y = 17, .z = 15}));
    const hb_field *const b = hb_fields_create(grid, HB_DOUBLE, 1);
    const hb_field *const x = hb_fields_create(grid, HB_DOUBLE, 1);
    for (const hb_krylov_method *method = next_krylov_method(NULL); method;
         method = next_krylov_method(method)) {
        hb_krylov k = {method, {apply_seven_point}, .max_iter = 50, .fresh = true, .tol = 1e-8};
        assert_int_equal(hb_krylov_setup(&k, grid, HB_DOUBLE), HB_OK);
        apply_seven_point(NULL, noise_on(grid, 6), b);
        assert_int_equal(method->cycle(&k, b, x), HB_OK);
        // The condition number is 1.8, and the solution's norm 57.
        assert_at_most(distance_from_noise(x, 6, 0), 1.8 * 57 * k.tol, method->name);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(halos_have_their_width_and_no_more),
        cmocka_unit_test(an_overlap_has_the_row_ends_first_and_then_the_rest),
        cmocka_unit_test(a_field_is_gathered_with_its_halo),
        cmocka_unit_test(a_caller_may_hold_slabs),
        cmocka_unit_test(the_inner_part_and_the_rim_take_each_node_once),
        cmocka_unit_test(vector_operations_take_every_node),
        cmocka_unit_test(every_krylov_method_solves_in_three_dimensions),
    };
    start_ranks();
    return stop_ranks(run_group("geometry", tests, open_context, close_context));
}
