// The twin of the time steps that kernels/time_step.h defines.
#ifndef HB_KERNELS_PLAIN_TIME_STEP_H
#define HB_KERNELS_PLAIN_TIME_STEP_H

#include "kernels/plain/nodes.h"

// The state one step later.
static inline number stepped_at(const hb_time_steps *steps, int step, const hb_field *state,
                                hb_index node) {
    const hb_layout *const g = state->layout;
    real next = get_real(steps->factors[HB_PREVIOUS], node) * (real)cimag(get(state, node)) +
                (real)creal((number)steps->drive[step] * get(steps->b, node));
    for (int dz = -1; dz <= 1; dz++)
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1; dx++) {
                const hb_index other = hb_plus(node, (hb_index){.x = dx, .y = dy, .z = dz});
                next += get_real(steps->factors[dx * dx + dy * dy + dz * dz], node) *
                        get_real(state, hb_mirror_image(g, other));
            }
    return make(next, get_real(state, node));
}

static void advance(const hb_team *team, const hb_time_steps *steps, const hb_field *from,
                    const hb_field *to) {
    const hb_field work[] = {temporary(team, to->layout, 0), temporary(team, to->layout, 1)};
    for (int step = 0; step < HB_PASS_STEPS; step++) {
        const int left = HB_PASS_STEPS - 1 - step;
        const hb_field *const now = step == 0 ? from : &work[(step - 1) % 2];
        const hb_field *const next = left == 0 ? to : &work[step % 2];
        const hb_box box = hb_with_margin(to->layout, left);
#pragma omp parallel for num_threads(team->threads)
        for (int64_t row = 0; row < hb_box_rows(box); row++)
            for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
                put_at(next, hb_offset(to->layout, node), stepped_at(steps, step, now, node));
    }
}

#endif
