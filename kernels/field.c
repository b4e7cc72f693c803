// How one block of a grid lies in memory.
#include "kernels/field.h"

// With a stride that is a multiple of this, successive rows would compete for the same cache sets.
enum { CONFLICTING_STRIDE = 256 };

hb_layout hb_layout_make(hb_box block, int64_t global_nx, int64_t global_nz, hb_sides fixed) {
    const int64_t nx = block.x1 - block.x0;
    int64_t stride = HB_ROW_ALIGN + hb_round_up(nx + HB_HALO, HB_ROW_ALIGN);
    if (stride % CONFLICTING_STRIDE == 0)
        stride += HB_ROW_ALIGN;
    return (hb_layout){.nx = nx,
                       .nz = block.z1 - block.z0,
                       .x0 = block.x0,
                       .z0 = block.z0,
                       .global_nx = global_nx,
                       .global_nz = global_nz,
                       .stride = stride,
                       .fixed = fixed};
}

hb_layout hb_layout_coarsen(const hb_layout *fine) {
    const hb_box block = {(fine->x0 + 1) / 2, (fine->x0 + fine->nx + 1) / 2, (fine->z0 + 1) / 2,
                          (fine->z0 + fine->nz + 1) / 2};
    return hb_layout_make(block, fine->global_nx / 2 + 1, fine->global_nz / 2 + 1, fine->fixed);
}

size_t hb_plane_bytes(const hb_layout *layout, hb_precision precision) {
    return (size_t)((HB_OUTER_ROWS + layout->nz + HB_OUTER_ROWS) * layout->stride) *
           hb_real_bytes(precision);
}

hb_field hb_field_on(const hb_layout *layout, hb_precision precision, int planes, void *memory) {
    char *const re = (char *)memory + (size_t)(HB_OUTER_ROWS * layout->stride + HB_ROW_ALIGN) *
                                          hb_real_bytes(precision);
    return (hb_field){layout, precision, re,
                      planes == 2 ? re + hb_plane_bytes(layout, precision) : NULL};
}

void hb_get_reals(const hb_field *field, int64_t x, int64_t z, int count, double *restrict values) {
    const int64_t at = z * field->layout->stride + x;
    for (int i = 0; i < count; i++)
        values[i] = field->precision == HB_SINGLE ? ((const float *)field->re)[at + i]
                                                  : ((const double *)field->re)[at + i];
}

void hb_set_reals(const hb_field *field, int64_t x, int64_t z, int count,
                  const double *restrict values) {
    const int64_t at = z * field->layout->stride + x;
    for (int i = 0; field->precision == HB_SINGLE && i < count; i++)
        ((float *)field->re)[at + i] = (float)values[i];
    for (int i = 0; field->precision == HB_DOUBLE && i < count; i++)
        ((double *)field->re)[at + i] = values[i];
}

hb_box hb_widened(const hb_layout *block, int margin) {
    const hb_layout *const g = block;
    if (g->nx * g->nz == 0)
        return (hb_box){0};
    return (hb_box){hb_max(-margin, -g->x0), hb_min(g->nx + margin, g->global_nx - g->x0),
                    hb_max(-margin, -g->z0), hb_min(g->nz + margin, g->global_nz - g->z0)};
}

double complex hb_noise(const hb_layout *grid, uint64_t seed, int64_t x, int64_t z) {
    // SplitMix64's mixing function
    uint64_t bits = (uint64_t)((grid->z0 + z) * grid->global_nx + grid->x0 + x) + (seed << 44U);
    bits *= 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    bits ^= bits >> 31U;
    return hb_complex((double)(bits >> 32U) * 0x1p-31 - 1,
                      (double)(bits & 0xffffffffU) * 0x1p-31 - 1);
}
