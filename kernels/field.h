// How one block of a grid lies in memory.
#ifndef HB_KERNELS_FIELD_H
#define HB_KERNELS_FIELD_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// An iteration that diverges, and a model with a hole in it, are known by their NaN or infinity.
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "-Ofast, -ffast-math and -ffinite-math-only hide NaN; add -fno-finite-math-only after them"
#endif

enum {
    HB_HALO = 4,       // nodes kept around a block: the reach of the longest fused pass
    HB_OUTER_ROWS = 8, // stored above and below it: kernels read junk beyond the halo, and drop it
    HB_ROW_ALIGN = 16  // rows start at a multiple of this many values: one vector of any width
};

// In bytes. Each field should start HB_STAGGER further into a page than the one before, so that the
// same node of different fields falls into different cache sets.
enum { HB_CACHE_LINE = 64, HB_PAGE = 4096, HB_STAGGER = 9 * HB_CACHE_LINE };

typedef enum { HB_DOUBLE, HB_SINGLE } hb_precision;

// The nodes x0 <= x < x1, z0 <= z < z1.
typedef struct {
    int64_t x0, x1, z0, z1;
} hb_box;

// The local rows z0 <= z < z1.
typedef struct {
    int64_t z0, z1;
} hb_rows;

// A set of the grid's sides. North is the surface, z = 0.
typedef unsigned hb_sides;
enum { HB_WEST = 1, HB_EAST = 2, HB_NORTH = 4, HB_SOUTH = 8, HB_ALL_SIDES = 15 };

typedef struct {
    int64_t nx, nz; // size of the block
    int64_t x0, z0; // global position of its first node
    int64_t global_nx, global_nz;
    int64_t stride; // values from one row to the next
    hb_sides fixed; // whose nodes hold given values, and are no unknowns
} hb_layout;

// Separate real and imaginary planes, each pointing at the block's first node. A real field has no
// imaginary plane. Kernels work in whole vectors, so the halo and padding of an output hold junk.
typedef struct {
    const hb_layout *layout;
    hb_precision precision;
    void *re, *im;
} hb_field;

hb_layout hb_layout_make(hb_box block, int64_t global_nx, int64_t global_nz, hb_sides fixed);

// The block of the next coarser grid: the nodes of `fine` with two even global indices.
hb_layout hb_layout_coarsen(const hb_layout *fine);

// Bytes of one plane, a multiple of 64.
size_t hb_plane_bytes(const hb_layout *layout, hb_precision precision);

// A field on `planes` (1 or 2) consecutive planes of 64-byte aligned memory.
hb_field hb_field_on(const hb_layout *layout, hb_precision precision, int planes, void *memory);

static inline int64_t hb_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t hb_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static inline int64_t hb_round_up(int64_t n, int64_t multiple) {
    return (n + multiple - 1) / multiple * multiple;
}

// C11's CMPLX, which some C libraries define for one compiler only.
static inline double complex hb_complex(double re, double im) {
    const union {
        double parts[2];
        double complex value;
    } number = {{re, im}};
    return number.value;
}

static inline size_t hb_real_bytes(hb_precision precision) {
    return precision == HB_SINGLE ? sizeof(float) : sizeof(double);
}

static inline int64_t hb_box_nodes(hb_box box) {
    return hb_max(box.x1 - box.x0, 0) * hb_max(box.z1 - box.z0, 0);
}

static inline bool hb_box_holds(hb_box box, int64_t x, int64_t z) {
    return x >= box.x0 && x < box.x1 && z >= box.z0 && z < box.z1;
}

static inline bool hb_rows_hold(hb_rows rows, int64_t z) {
    return z >= rows.z0 && z < rows.z1;
}

static inline hb_box hb_box_overlap(hb_box a, hb_box b) {
    return (hb_box){hb_max(a.x0, b.x0), hb_min(a.x1, b.x1), hb_max(a.z0, b.z0), hb_min(a.z1, b.z1)};
}

// How many nodes lie between local node (x, z) and the nearest side; negative outside the grid.
static inline int64_t hb_depth(const hb_layout *grid, int64_t x, int64_t z) {
    const int64_t gx = grid->x0 + x;
    const int64_t gz = grid->z0 + z;
    return hb_min(hb_min(gx, grid->global_nx - 1 - gx), hb_min(gz, grid->global_nz - 1 - gz));
}

// The sides that local node (x, z) lies on.
static inline hb_sides hb_sides_at(const hb_layout *grid, int64_t x, int64_t z) {
    const int64_t gx = grid->x0 + x;
    const int64_t gz = grid->z0 + z;
    return (gx == 0 ? HB_WEST : 0U) | (gx == grid->global_nx - 1 ? HB_EAST : 0U) |
           (gz == 0 ? HB_NORTH : 0U) | (gz == grid->global_nz - 1 ? HB_SOUTH : 0U);
}

static inline int hb_side_count(const hb_layout *grid, int64_t x, int64_t z) {
    const hb_sides sides = hb_sides_at(grid, x, z);
    return ((sides & (HB_WEST | HB_EAST)) != 0) + ((sides & (HB_NORTH | HB_SOUTH)) != 0);
}

static inline bool hb_is_fixed(const hb_layout *grid, int64_t x, int64_t z) {
    return grid->fixed && (grid->fixed & hb_sides_at(grid, x, z));
}

// The global nodes that are not fixed.
static inline hb_box hb_unknowns(const hb_layout *grid) {
    return (hb_box){(grid->fixed & HB_WEST) != 0, grid->global_nx - ((grid->fixed & HB_EAST) != 0),
                    (grid->fixed & HB_NORTH) != 0,
                    grid->global_nz - ((grid->fixed & HB_SOUTH) != 0)};
}

// Access to single nodes, for set-up and tests.
static inline double complex hb_get(const hb_field *field, int64_t x, int64_t z) {
    const int64_t at = z * field->layout->stride + x;
    if (field->precision == HB_SINGLE)
        return hb_complex(((const float *)field->re)[at],
                          field->im ? ((const float *)field->im)[at] : 0);
    return hb_complex(((const double *)field->re)[at],
                      field->im ? ((const double *)field->im)[at] : 0);
}

static inline void hb_set(const hb_field *field, int64_t x, int64_t z, double complex value) {
    const int64_t at = z * field->layout->stride + x;
    if (field->precision == HB_SINGLE) {
        ((float *)field->re)[at] = (float)creal(value);
        if (field->im)
            ((float *)field->im)[at] = (float)cimag(value);
    } else {
        ((double *)field->re)[at] = creal(value);
        if (field->im)
            ((double *)field->im)[at] = cimag(value);
    }
}

// The same for some nodes of a row of the real plane.
void hb_get_reals(const hb_field *field, int64_t x, int64_t z, int count, double *restrict values);
void hb_set_reals(const hb_field *field, int64_t x, int64_t z, int count,
                  const double *restrict values);

// The block and `margin` nodes around it, as far as the grid goes, in local indices.
hb_box hb_widened(const hb_layout *block, int margin);

// Noise in [-1, 1) + i [-1, 1) that depends only on the seed and on the node's global position.
double complex hb_noise(const hb_layout *grid, uint64_t seed, int64_t x, int64_t z);

#endif
