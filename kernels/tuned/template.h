// One tuned back end. The including file sets the precision; the compiler's command line sets
// HB_ISA, the instruction set's name, and HB_VECTOR_BYTES.
#include "kernels/tuned/dense_kernels.h"
#include "kernels/tuned/grid_kernels.h"
#include "kernels/tuned/vector_kernels.h"

static size_t scratch_bytes(const hb_team *team, const hb_layout *largest) {
    const int64_t width = hb_min(team->tile_width, largest->nx);
    const size_t rows = (size_t)scratch_pitch(width) * 2 * SCRATCH_ROWS * sizeof(real);
    const size_t products = sizeof(double complex) * HB_DOT_LEFT * HB_DOT_RIGHT;
    return (rows + products) * (size_t)team->threads;
}

#define JOIN(isa, precision) hb_##isa##_##precision
#define TABLE(isa, precision) JOIN(isa, precision)

const hb_kernels TABLE(HB_ISA,
                       PRECISION) = {scratch_bytes, apply,       residual,     converted_residual,
                                     jacobi,        restriction, prolongation, descend,
                                     ascend,        coarse,      dots,         combine,
                                     convert,       &dense};
