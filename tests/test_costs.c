// A solve's flops and bytes: they are the microbenchmarks', and add up over its calls and ranks.
#include "bench/micro/measure.h"
#include "kernels/costs.h"
#include "tests/harness.h"
#include "tests/rows.h"

#include <math.h>

static const kernel_entry *entry(const char *name) {
    const kernel_entry *const catalogue = kernel_catalogue();
    return find_named(NAMES(catalogue), name);
}

static void check_cost(const char *name, hb_precision precision, hb_cost cost) {
    const kernel_entry *const k = entry(name);
    const double own = (double)hb_real_bytes(precision);
    const double bytes = own * (k->read + 2 * (k->written + k->updated)) +
                         (12 - own) * (k->read_other + 2 * k->written_other);
    assert_at_most(fabs(cost.flops - k->flops) + fabs(cost.bytes - bytes), 0, name);
}

static void check_grid_kernels(hb_precision p) {
    const hb_level *const dmg = entry("dmg-descend")->arguments.level;
    const hb_level *const cslp = entry("cslp-descend")->arguments.level;
    const hb_level *const compact = entry("compact")->arguments.level;
    check_cost("helmholtz", p, hb_apply_cost(&dmg->op, p));
    check_cost("shifted", p, hb_apply_cost(&cslp->op, p));
    check_cost("compact", p, hb_apply_cost(&compact->op, p));
    check_cost("residual", p, hb_residual_cost(&dmg->op, p));
    check_cost("compact-residual", p, hb_residual_cost(&compact->op, p));
    check_cost("residual-convert", p, hb_converted_residual_cost(&dmg->op, 1, p));
    check_cost("compact-convert", p, hb_converted_residual_cost(&compact->op, 1, p));
    check_cost("jacobi", p, hb_jacobi_cost(false, p));
    check_cost("jacobi-first", p, hb_jacobi_cost(true, p));
    const list cycles = split("dmg cslp compact", " ");
    for (size_t i = 0; i < cycles.count; i++) {
        const hb_level *const level = entry(format("%s-descend", cycles.items[i]))->arguments.level;
        check_cost(format("%s-descend", cycles.items[i]), p, hb_descend_cost(level, p));
        check_cost(format("%s-ascend", cycles.items[i]), p, hb_ascend_cost(level, p));
    }
    for (int order = 1; order <= 2; order++) {
        const char *const name = order == 1 ? "bilinear" : "quadratic";
        check_cost(format("restrict-%s", name), p, hb_restriction_cost((hb_transfer){order}, p));
        check_cost(format("prolong-%s", name), p, hb_prolongation_cost((hb_transfer){order}, p));
    }
}

static void check_vector_kernels(hb_precision p) {
    hb_field fields[16];
    const hb_field *x[16];
    for (int i = 0; i < 16; i++) {
        fields[i] = (hb_field){.precision = p};
        x[i] = &fields[i];
    }
    check_cost("norm", p, hb_dots_cost(1, x, 1, x));
    check_cost("dot", p, hb_dots_cost(1, x, 1, x + 1));
    check_cost("dots-16x2", p, hb_dots_cost(16, x, 2, x + 14));
    check_cost("scale", p, hb_combine_cost(1, &(hb_combination){x[1], 1, NULL, x}, false));
    check_cost("axpby", p, hb_combine_cost(1, &(hb_combination){x[0], 2, NULL, x}, false));
    check_cost("combine-16", p, hb_combine_cost(1, &(hb_combination){x[0], 16, NULL, x}, true));
    const hb_combination two[] = {{x[1], 2, NULL, x + 1}, {x[0], 3, NULL, x}};
    check_cost("two-updates", p, hb_combine_cost(2, two, false));
    check_cost("convert", p, hb_convert_cost(false, p));
    check_cost("convert-add", p, hb_convert_cost(true, p));
    check_cost("dense", p, hb_dense_cost(1, p));
}

TEST(the_solver_counts_what_the_catalogue_does) {
    for (hb_precision p = HB_DOUBLE; p <= HB_SINGLE; p++) {
        check_grid_kernels(p);
        check_vector_kernels(p);
    }
}

static result_row row_of(int ranks, const char *options) {
    const process_result result = shell(
        "%s helmbench solve --problem mp2b --k 20 --grid 65x65 --threads 1 --quiet --csv - %s",
        ranks > 1 ? format("mpirun -np %d", ranks) : "", options);
    result_table rows;
    assert_int_equal(table_parse("", result.out, &rows, &(hb_message){{0}}), HB_OK);
    assert_int_equal(rows.count, 1);
    return rows.rows[0];
}

static double at_each_node(const result_row *row, column rate) {
    return 1e9 * row_number(row, rate) * row_number(row, COL_SOLVE_S) / (65 * 65);
}

// GMRES's step j applies the operator, for 12 flops, and orthogonalises against j fields, for 16 j,
// at most twice.
TEST(further_iterations_add_their_kernels) {
    const result_row shorter = row_of(1, "--precond none --krylov gmres --max-iter 4");
    const result_row longer = row_of(1, "--precond none --krylov gmres --max-iter 5");
    const double added = at_each_node(&longer, COL_GFLOPS) - at_each_node(&shorter, COL_GFLOPS);
    assert_at_most(12 + 16 * 5, added, "the fifth step's flops");
    assert_at_most(added, 2 * (12 + 16 * 6), "the fifth step's flops");
    assert_false(row_has_value(&longer, COL_UNKNOWNS_PER_S));
}

TEST(rates_count_every_rank_and_every_source) {
    const result_row one = row_of(1, "--precond apd");
    const result_row four = row_of(4, "--precond apd");
    const result_row twice = row_of(1, "--precond apd --source 0.5,0.5 --source 0.5,0.5");
    for (column rate = COL_GFLOPS; rate <= COL_GBS; rate++) {
        // Ranks repeat some work on small levels, which adds 3.5%.
        assert_at_most(fabs(at_each_node(&four, rate) / at_each_node(&one, rate) - 1), 0.05,
                       "4 ranks");
        // A row has six digits, which leaves a few times 1e-6 here and below.
        assert_at_most(fabs(at_each_node(&twice, rate) / at_each_node(&one, rate) - 2), 1e-4,
                       "2 sources");
    }
    assert_at_most(
        fabs(row_number(&twice, COL_UNKNOWNS_PER_S) * row_number(&twice, COL_TOTAL_S) / (65 * 65) -
             2),
        1e-4, "unknowns");
}

// Either factor has some tens of entries for each node, which each iteration applies at least once.
TEST(substitutions_are_counted) {
    const list methods = split(is_built("direct") ? "dissection direct" : "dissection", " ");
    for (size_t i = 0; i < methods.count; i++) {
        const result_row row =
            row_of(1, format("--precond %s --precision mixed", methods.items[i]));
        const double entries =
            at_each_node(&row, COL_GFLOPS) / 8 / row_number(&row, COL_ITERATIONS);
        // They are counted, not measured: 28 for MUMPS and 74 for dissection.
        assert_at_most(25, entries, methods.items[i]);
        assert_at_most(entries, 150, methods.items[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_solver_counts_what_the_catalogue_does),
        cmocka_unit_test(further_iterations_add_their_kernels),
        cmocka_unit_test(rates_count_every_rank_and_every_source),
        cmocka_unit_test(substitutions_are_counted),
    };
    return run_group("costs", tests, enter_scratch_folder, leave_scratch_folder);
}
