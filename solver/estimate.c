// The memory that a solver will need, before there is one.
#include "solver/estimate.h"

#include "solver/precond/table.h"
#include "solver/scheme/table.h"

#include <math.h>

static double least_bytes_per_node(const hb_options *o) {
    enum { OWN_FIELDS = 3, FEWEST_STEPS = 8 }; // b, x, and kh with some to spare
    const double field = sizeof(double complex);
    const hb_krylov_method *const method = hb_krylov_method_of(o);
    const double steps = o->restart ? fmin(o->restart, FEWEST_STEPS) : FEWEST_STEPS;
    const double per_step =
        hb_preconditioner_of(o)->has_shortcut ? fmin(method->step_count, 1) : method->step_count;
    const double krylov = (1 + method->work_count + steps * per_step) * field; // with r
    const double precond = hb_preconditioner_of(o)->bytes_per_node / (hb_is_mixed(o) ? 2 : 1);
    if (hb_cycles_in_single(o))
        return OWN_FIELDS * field + krylov / 2 + precond;
    // In mixed precision the preconditioner's input and output come on top.
    return OWN_FIELDS * field + krylov + precond + (hb_is_mixed(o) ? field : 0);
}

// The values of one component over all ranks, with halos and padding. A block's are a product of a
// factor for each axis, so their sum is the product of each axis's sum. Those sums are taken along
// the lines of blocks that start at the first.
static double stored_values(const hb_partition *partition, hb_index grid) {
    const hb_box first = hb_box_of_node((hb_index){0});
    const double own = (double)hb_layout_make(hb_nodes_of_parts(partition, first), grid, 0).values;
    double values = own;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        double along = 0;
        for (int64_t i = 0; i < partition->axes[axis].parts; i++) {
            const hb_box block = hb_nodes_of_parts(partition, hb_box_slice(first, axis, i, i + 1));
            along += (double)hb_layout_make(block, grid, 0).values;
        }
        values *= along / own;
    }
    return values;
}

// Each rank's buffers hold its widest halo twice, and a cut has a rank on either side.
static double buffer_bytes(const hb_partition *partition, hb_index grid) {
    double area = 0;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        area += (partition->axes[axis].parts - 1) * (double)hb_nodes(grid) / (double)grid.at[axis];
    return 2 * HB_HALO * area * 2 * sizeof(double complex);
}

// The outer method's fields, with its residual. A survey's field takes the place of a basis.
static double krylov_fields(const hb_options *o, double iterations) {
    const hb_krylov_method *const method = hb_krylov_method_of(o);
    const double steps = fmin(o->restart ? fmin(o->restart, iterations) : iterations, o->max_iter);
    if (method->step_count == 0)
        return 1 + method->work_count + (hb_cycles_in_single(o) ? 3 : 1);
    const bool in_one_precision = !hb_is_mixed(o) || hb_cycles_in_single(o);
    if (hb_preconditioner_of(o)->has_shortcut && method->cycle == hb_gmres && !method->left &&
        in_one_precision)
        return 2 + steps * (1 + 1.0 / 8);
    return 1 + method->work_count + steps * method->step_count;
}

// The equation has the size of the grid with its layer.
static double peak_bytes(const hb_equation *equation, const hb_options *o,
                         const hb_partition *partition) {
    const double field = sizeof(double complex);
    const hb_scheme *const scheme = hb_scheme_of(o, equation->size);
    const hb_demand demand = hb_preconditioner_of(o)->demand_3d(equation, o);
    double per_value = field + scheme->coefficients * sizeof(double); // x and those
    per_value += krylov_fields(o, demand.iterations) * (hb_cycles_in_single(o) ? field / 2 : field);
    per_value += demand.fields * (hb_is_mixed(o) ? field / 2 : field);
    if (hb_is_mixed(o)) // the coefficients again, and perhaps the preconditioner's input and output
        per_value += scheme->coefficients * sizeof(float) + (hb_cycles_in_single(o) ? 0 : field);
    if (scheme->has_layer) // the nodes' scale, and a field on its way to the caller's blocks
        per_value += sizeof(double) + field;
    return per_value * stored_values(partition, equation->size) +
           buffer_bytes(partition, equation->size) + demand.factor_bytes;
}

hb_status hb_estimate_bytes(const hb_equation *equation, const hb_options *options, int ranks,
                            double *bytes, hb_message *message) {
    hb_partition partition;
    HB_TRY(hb_partition_create(equation->size, ranks, &partition, message));
    if (hb_dimensions(equation->size) == 2) {
        *bytes = least_bytes_per_node(options) * (double)hb_nodes(equation->size);
        return HB_OK;
    }
    const hb_waves waves = hb_expected_waves(equation);
    hb_equation padded = *equation;
    padded.size = hb_domain_for(equation, hb_layer_for(options, equation->size), &waves).size;
    HB_TRY(hb_check_layer(padded.size, message));
    HB_TRY(hb_partition_create(padded.size, ranks, &partition, message));
    *bytes = peak_bytes(&padded, options, &partition);
    return HB_OK;
}
