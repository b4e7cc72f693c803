// The grid operators at one node, written straight from their definitions.
#ifndef HB_KERNELS_PLAIN_NODES_H
#define HB_KERNELS_PLAIN_NODES_H

static inline number make(real re, real im) {
    const union {
        real parts[2];
        number value;
    } both = {{re, im}};
    return both.value;
}

static inline number get(const hb_field *f, int64_t x, int64_t z) {
    const int64_t at = z * f->layout->stride + x;
    return make(((const real *)f->re)[at], ((const real *)f->im)[at]);
}

static inline real get_real(const hb_field *f, int64_t x, int64_t z) {
    return ((const real *)f->re)[z * f->layout->stride + x];
}

static inline void put(const hb_field *f, int64_t x, int64_t z, number value) {
    const int64_t at = z * f->layout->stride + x;
    ((real *)f->re)[at] = (real)creal(value);
    ((real *)f->im)[at] = (real)cimag(value);
}

// Stores an operator's result, which is zero at a fixed node.
static inline void put_result(const hb_field *f, int64_t x, int64_t z, number value) {
    put(f, x, z, hb_is_fixed(f->layout, x, z) ? 0 : value);
}

// The value at a node, or at its mirror image if it lies outside the grid.
static inline number get_mirrored(const hb_field *f, int64_t x, int64_t z) {
    const hb_layout *const g = f->layout;
    return get(f, hb_reflect(g->x0 + x, g->global_nx) - g->x0,
               hb_reflect(g->z0 + z, g->global_nz) - g->z0);
}

static inline number diagonal_at(const hb_operator *a, int64_t x, int64_t z) {
    return (number)(a->stencil == HB_COMPACT ? hb_compact_row(a, x, z).at[1][1]
                                             : hb_five_point_diagonal(a, x, z));
}

static inline number compact_product_at(const hb_operator *a, const hb_field *u, int64_t x,
                                        int64_t z) {
    const hb_row_entries row = hb_compact_row(a, x, z);
    number sum = 0;
    for (int dz = -1; dz <= 1; dz++)
        for (int dx = -1; dx <= 1; dx++)
            if (hb_depth(u->layout, x + dx, z + dz) >= 0)
                sum += (number)row.at[1 + dz][1 + dx] * get(u, x + dx, z + dz);
    return sum;
}

static inline number product_at(const hb_operator *a, const hb_field *u, int64_t x, int64_t z) {
    if (a->stencil == HB_COMPACT)
        return compact_product_at(a, u, x, z);
    const number centre = diagonal_at(a, x, z) * get(u, x, z);
    if (hb_sides_at(u->layout, x, z))
        return centre - get_mirrored(u, x - 1, z) - get_mirrored(u, x + 1, z) -
               get_mirrored(u, x, z - 1) - get_mirrored(u, x, z + 1);
    return centre - get(u, x - 1, z) - get(u, x + 1, z) - get(u, x, z - 1) - get(u, x, z + 1);
}

static inline number jacobi_at(const hb_operator *a, real weight, const hb_field *b,
                               const hb_field *u, int64_t x, int64_t z) {
    const number d = diagonal_at(a, x, z);
    const real re = (real)creal(d);
    const real im = (real)cimag(d);
    const number step = make(re, -im) * (weight / (re * re + im * im));
    return u ? get(u, x, z) + step * (get(b, x, z) - product_at(a, u, x, z)) : step * get(b, x, z);
}

static inline number transferred(hb_transfer t, const hb_field *f, int64_t x, int64_t z) {
    if (hb_depth(f->layout, x, z) >= 0)
        return get(f, x, z);
    return t.mirror ? get_mirrored(f, x, z) : 0;
}

// Z' fine at a global coarse node.
static inline number restricted_at(hb_transfer t, const hb_field *fine, int64_t gx, int64_t gz) {
    number sum = 0;
    for (int dz = -t.order; dz <= t.order; dz++)
        for (int dx = -t.order; dx <= t.order; dx++)
            sum += (real)(hb_transfer_tap(t.order, dx) * hb_transfer_tap(t.order, dz)) *
                   transferred(t, fine, 2 * gx + dx - fine->layout->x0,
                               2 * gz + dz - fine->layout->z0);
    return sum;
}

// Z coarse at a global fine node.
static inline number prolonged_at(hb_transfer t, const hb_field *coarse, int64_t gx, int64_t gz) {
    number sum = 0;
    for (int64_t cz = (gz - t.order + 3) / 2 - 1; 2 * cz <= gz + t.order; cz++)
        for (int64_t cx = (gx - t.order + 3) / 2 - 1; 2 * cx <= gx + t.order; cx++)
            sum += (real)(hb_transfer_tap(t.order, gx - 2 * cx) *
                          hb_transfer_tap(t.order, gz - 2 * cz)) *
                   transferred(t, coarse, cx - coarse->layout->x0, cz - coarse->layout->z0);
    return sum;
}

// The ghost at (x, z), whose boundary node is one step of (dx, dz) away.
static number ghost_at(const hb_coarse_operator *e, const hb_field *u, int64_t x, int64_t z,
                       int64_t dx, int64_t dz) {
    const number side = get(u, x + dx, z + dz);
    const number inner = get(u, x + 2 * dx, z + 2 * dz);
    const real kh = get_real(e->coarse.kh, x + dx, z + dz);
    const hb_sides crossed = dx ? HB_WEST | HB_EAST : HB_NORTH | HB_SOUTH;
    if (u->layout->fixed & crossed & hb_sides_at(u->layout, x + dx, z + dz))
        return 2 * side - inner;
    return inner + make(0, 2 * kh * (1 - (real)e->stencil->ghost_term * kh * kh)) * side;
}

static inline number get_or_ghost(const hb_coarse_operator *e, const hb_field *u, int64_t x,
                                  int64_t z) {
    const hb_layout *const g = u->layout;
    const int dx = (g->x0 + x < 0) - (g->x0 + x >= g->global_nx);
    const int dz = (g->z0 + z < 0) - (g->z0 + z >= g->global_nz);
    if (dx && dz)
        return (ghost_at(e, u, x + dx, z, 0, dz) + ghost_at(e, u, x, z + dz, dx, 0)) / 2;
    return dx || dz ? ghost_at(e, u, x, z, dx, dz) : get(u, x, z);
}

static inline number rediscretised_at(const hb_coarse_operator *e, const hb_field *u, int64_t x,
                                      int64_t z) {
    const hb_coarse_stencil *const s = e->stencil;
    if (hb_depth(u->layout, x, z) < s->rim)
        return (real)e->scale * product_at(&e->coarse, u, x, z);
    const bool tensor = s->form == HB_TENSOR;
    const real per_laplacian = (real)(1 / s->laplacian->divisor);
    const real per_mass = (real)(1 / s->mass->divisor);
    number sum = 0;
    for (int dz = -s->radius; dz <= s->radius; dz++) {
        const int reach = s->form == HB_CROSS && dz ? 0 : s->radius;
        for (int dx = -reach; dx <= reach; dx++) {
            const real kh = get_real(e->coarse.kh, tensor ? x + dx : x, tensor ? z + dz : z);
            const real laplacian = (real)s->laplacian->entry[hb_max(dz, -dz)][hb_max(dx, -dx)];
            const real mass = (real)s->mass->entry[hb_max(dz, -dz)][hb_max(dx, -dx)];
            const real k_term = mass * per_mass * kh * kh;
            sum += make(laplacian * per_laplacian - k_term, -(real)e->loss * k_term) *
                   get_or_ghost(e, u, x + dx, z + dz);
        }
    }
    return tensor ? sum : (real)e->scale * sum;
}

#endif
