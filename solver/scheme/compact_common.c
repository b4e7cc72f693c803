// What the compact schemes of both dimensions share.
#include "solver/scheme/compact_common.h"

#include <math.h>

hb_status hb_prepare_compact(hb_discretisation *d) {
    if (d->halvings == 0 && d->greatest_kh > HB_GREATEST_FITTED_KH)
        return HB_REFUSE(&d->grid->context->message,
                         "the grid has %.2g points per wavelength, and the compact scheme needs "
                         "%.2g at the very least; use a finer one, with 6 or more",
                         2 * M_PI / d->greatest_kh, 2 * M_PI / HB_GREATEST_FITTED_KH);
    const bool scaled = d->halvings == 0 && d->precision == HB_DOUBLE;
    d->op.shift = 1;
    d->node_scale = scaled ? hb_real_field_create(d->grid, HB_DOUBLE) : NULL;
    return scaled && !d->node_scale ? HB_NO_MEMORY : HB_OK;
}

hb_status hb_create_profiles(hb_discretisation *d) {
    for (hb_axis along = HB_X; along < HB_AXES; along++) {
        if (hb_is_flat(hb_size_of(d->grid), along))
            continue;
        const size_t bytes = hb_profile_bytes(&d->grid->layout, along, d->precision);
        char *const memory = hb_allocate(d->grid->context, bytes + sizeof(hb_profile));
        if (!memory)
            return HB_NO_MEMORY;
        hb_profile *const profile = (hb_profile *)(memory + bytes);
        hb_profile_init(profile, &d->layer, &d->grid->layout, along, d->precision, memory);
        d->op.profiles[along] = profile;
    }
    return HB_OK;
}

// The same scheme has the right wave speed on any grid. For the right amplitude, it takes its own
// scale in place of the finest grid's, and what each linear transfer leaves of a wave.
const hb_field *hb_create_matching_scale(const hb_discretisation *d, hb_node_scale_for *node_scale,
                                         int margin) {
    const hb_field *const root_scale = hb_real_field_create(d->grid, d->precision);
    if (!root_scale)
        return NULL;
    const hb_dispersion fit = hb_fit_dispersion(d->scheme->dimensions);
    const hb_box nodes = hb_with_margin(&d->grid->layout, margin);
#pragma omp parallel for num_threads(d->grid->context->team.threads)
    for (int64_t row = 0; row < hb_box_rows(nodes); row++)
        for (hb_index node = hb_row_start(nodes, row); node.x < nodes.end.x; node.x++) {
            double kh = hb_get_real(d->op.kh, node);
            double value = 1 / node_scale(&fit, kh);
            for (int l = 0; l < d->halvings; l++) {
                kh /= 2;
                value *= (1 + cos(kh)) / 2;
            }
            hb_set(root_scale, node, value * node_scale(&fit, kh));
        }
    return root_scale;
}
