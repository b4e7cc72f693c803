// The twins of deflation's coarse operators.
#ifndef HB_KERNELS_PLAIN_COARSE_H
#define HB_KERNELS_PLAIN_COARSE_H

#include "kernels/plain/second_order.h"
#include "kernels/plain/transfer.h"

// The ghost at (x, z), whose boundary node is one step of (dx, dz) away.
static number ghost_at(const hb_coarse_operator *e, const hb_field *u, int64_t x, int64_t z,
                       int64_t dx, int64_t dz) {
    const number side = get(u, hb_xz(x + dx, z + dz));
    const number inner = get(u, hb_xz(x + 2 * dx, z + 2 * dz));
    const real kh = get_real(e->coarse.kh, hb_xz(x + dx, z + dz));
    if (u->layout->fixed & hb_side(dx ? HB_X : HB_Z, dx + dz < 0))
        return 2 * side - inner;
    return inner + make(0, 2 * kh * (1 - (real)e->stencil->ghost_term * kh * kh)) * side;
}

static inline number get_or_ghost(const hb_coarse_operator *e, const hb_field *u, int64_t x,
                                  int64_t z) {
    const hb_layout *const g = u->layout;
    const int dx = (g->origin.x + x < 0) - (g->origin.x + x >= g->global.x);
    const int dz = (g->origin.z + z < 0) - (g->origin.z + z >= g->global.z);
    if (dx && dz)
        return (ghost_at(e, u, x + dx, z, 0, dz) + ghost_at(e, u, x, z + dz, dx, 0)) / 2;
    return dx || dz ? ghost_at(e, u, x, z, dx, dz) : get(u, hb_xz(x, z));
}

// A flat axis has just the mass 1.
static inline const hb_axis_row *axis_row(const hb_coarse_operator *e, hb_axis axis,
                                          hb_index node) {
    static const hb_axis_row flat = {.mass = {[HB_SEPARABLE_RADIUS] = 1}};
    const hb_layout *const g = e->coarse.kh->layout;
    return hb_is_flat(g->global, axis)
               ? &flat
               : hb_axis_row_at(&e->separable->axes[axis], g->origin.at[axis] + node.at[axis]);
}

static inline number separable_at(const hb_coarse_operator *e, const hb_field *u, hb_index node) {
    const hb_axis_row *const x = axis_row(e, HB_X, node);
    const hb_axis_row *const y = axis_row(e, HB_Y, node);
    const hb_axis_row *const z = axis_row(e, HB_Z, node);
    const hb_box near = hb_widened_in(u->layout, hb_box_of_node(node), e->stencil->radius);
    number sum = 0;
    for (int64_t row = 0; row < hb_box_rows(near); row++) {
        hb_index other = hb_row_start(near, row);
        const int64_t j = HB_SEPARABLE_RADIUS + other.y - node.y;
        const int64_t k = HB_SEPARABLE_RADIUS + other.z - node.z;
        // The row's factors in y and z together
        const double mass = y->mass[j] * z->mass[k];
        const double stiffness = y->stiffness[j] * z->mass[k] + y->mass[j] * z->stiffness[k];
        const double side = y->side[j] * z->mass[k] + y->mass[j] * z->side[k];
        for (; other.x < near.end.x; other.x++) {
            const int64_t i = HB_SEPARABLE_RADIUS + other.x - node.x;
            const double kh = get_real(e->coarse.kh, other);
            const double laplacian = x->stiffness[i] * mass + x->mass[i] * stiffness;
            const double absorbed = (x->side[i] * mass + x->mass[i] * side) * kh;
            const double k_term = x->mass[i] * mass * kh * kh;
            sum += (number)(hb_complex(laplacian, -absorbed) - k_term * e->coarse.shift) *
                   get(u, other);
        }
    }
    return sum;
}

// A stencil from the table, in 2D.
static inline number tabulated_at(const hb_coarse_operator *e, const hb_field *u, int64_t x,
                                  int64_t z) {
    const hb_coarse_stencil *const s = e->stencil;
    const bool tensor = s->form == HB_TENSOR;
    const real per_laplacian = (real)(1 / s->laplacian->divisor);
    const real per_mass = (real)(1 / s->mass->divisor);
    number sum = 0;
    for (int dz = -s->radius; dz <= s->radius; dz++) {
        const int width = s->form == HB_CROSS && dz ? 0 : s->radius;
        for (int dx = -width; dx <= width; dx++) {
            const real kh = get_real(e->coarse.kh, tensor ? hb_xz(x + dx, z + dz) : hb_xz(x, z));
            const real laplacian = (real)s->laplacian->entry[hb_max(dz, -dz)][hb_max(dx, -dx)];
            const real mass = (real)s->mass->entry[hb_max(dz, -dz)][hb_max(dx, -dx)];
            const real k_term = mass * per_mass * kh * kh;
            sum += make(laplacian * per_laplacian - k_term, -(real)e->loss * k_term) *
                   get_or_ghost(e, u, x + dx, z + dz);
        }
    }
    return tensor ? sum : (real)e->scale * sum;
}

static inline number stencil_at(const hb_coarse_operator *e, const hb_field *u, hb_index node) {
    if (hb_dimensions(u->layout->global) == 3 && hb_is_rediscretised(e->stencil)) {
        const hb_operator a = hb_second_order_rows(e);
        return (real)e->scale * product_at(&a, u, node);
    }
    if (hb_inset(u->layout, node) < e->stencil->least_inset)
        return (real)e->scale * product_at(&e->coarse, u, node);
    return e->stencil->form == HB_SEPARABLE ? separable_at(e, u, node)
                                            : tabulated_at(e, u, node.x, node.z);
}

// y = Z' A Z u
static void galerkin(const hb_team *team, const hb_coarse_operator *e, const hb_field *u,
                     const hb_field *y) {
    const hb_layout *const fine = e->fine.kh->layout;
    const hb_field work[] = {temporary(team, fine, 0), temporary(team, fine, 1)};
    prolong_on(team, e->transfer.order + 1, e->transfer, u, false, &work[0]);
    const hb_box box = hb_with_margin(fine, e->transfer.order);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(&work[1], node, product_at(&e->fine, &work[0], node));
    restriction(team, e->transfer, &work[1], y);
}

static void coarse(const hb_team *team, const hb_coarse_operator *e, const hb_field *u,
                   const hb_field *y) {
    if (hb_uses_fine_grid(e->stencil)) {
        galerkin(team, e, u, y);
        return;
    }
    const hb_box box = hb_local_block(y->layout);
#pragma omp parallel for num_threads(team->threads)
    for (int64_t row = 0; row < hb_box_rows(box); row++)
        for (hb_index node = hb_row_start(box, row); node.x < box.end.x; node.x++)
            put_result(y, node, stencil_at(e, u, node));
}

#endif
