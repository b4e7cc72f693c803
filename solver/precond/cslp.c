// The complex shifted Laplacian, -Laplacian - shift k^2, inverted by one V-cycle: damped Jacobi,
// full weighting, bilinear interpolation, and the 5-point stencil on every level.
#include "solver/precond/precond.h"

#include "solver/direct/matrix.h"

enum { COARSEST_SIDE = 9 };

int hb_cslp_depth(int64_t nx, int64_t nz) {
    int depth = 1;
    for (; nx % 2 && nz % 2 && hb_min(nx, nz) > COARSEST_SIDE; nx = nx / 2 + 1, nz = nz / 2 + 1)
        depth++;
    return depth;
}

static void inject_kh(int level, const hb_field *fine, const hb_field *coarse) {
    (void)level;
    const hb_layout *const f = fine->layout;
    const hb_layout *const c = coarse->layout;
#pragma omp parallel for num_threads(hb_team_of(fine)->threads)
    for (int64_t z = 0; z < c->nz; z++)
        for (int64_t x = 0; x < c->nx; x++)
            hb_set(coarse, x, z,
                   2 * hb_get(fine, 2 * (c->x0 + x) - f->x0, 2 * (c->z0 + z) - f->z0));
}

hb_status hb_cslp_hierarchy(const hb_field *kh, const hb_options *options, int spread,
                            hb_multigrid **multigrid) {
    const int depth =
        (int)hb_max(spread, hb_cslp_depth(kh->layout->global_nx, kh->layout->global_nz));
    HB_TRY(hb_multigrid_create(kh, depth, spread, inject_kh, multigrid));
    hb_multigrid_level *const levels = (*multigrid)->levels;
    for (int l = 0; l < depth; l++) {
        const hb_field *const level_kh = levels[l].smoothing.op.kh;
        levels[l].smoothing =
            (hb_level){.op = {level_kh, hb_complex(options->shift.re, options->shift.im)},
                       .transfer = {.order = 1},
                       .sweeps = options->smooth_steps,
                       .weight = {options->smooth_weight, options->smooth_weight}};
        if (options->smooth_steps > HB_FUSED_SWEEPS) {
            levels[l].spare = hb_fields_create(hb_grid_of(level_kh), kh->precision, 2);
            if (!levels[l].spare)
                return HB_NO_MEMORY;
        }
    }
    const hb_matrix last = hb_five_point_matrix(&levels[depth - 1].smoothing.op);
    return hb_dissection_create(&last, kh->precision, &(*multigrid)->last);
}

hb_status hb_cslp_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    hb_multigrid *multigrid = NULL;
    HB_TRY(hb_cslp_hierarchy(kh, options, 1, &multigrid));
    *map = hb_multigrid_map(multigrid);
    return HB_OK;
}
