// Dispersion-matched multigrid: an unshifted V-cycle down to about three points per wavelength,
// where the matched operator is solved directly.
//
// Only that last level carries waves. Those above it just smooth, for which the 5-point operator
// does as well as a matched one.
#include "solver/precond/precond.h"

#include "solver/precond/matched.h"

#include <math.h>

// The last level's greatest kH. A closed cavity needs its resonances placed more exactly.
static const double OPEN_LIMIT = 2.2;
static const double CLOSED_LIMIT = 1.3;

// Imaginary parts of k^2 in the factorised matrix, relative to it. The first blunts the sharpest
// local resonances: Marmousi at 80 Hz takes 13 cycles with it, and 60 with 1e-5. The second keeps
// the pivot blocks of the fine grid's own matrix invertible in single precision.
static const double DAMPING = 2e-4;
static const double LEAST_DAMPING = 1e-4;

// Deep cycles converge more slowly, so the levels end once the last is cheap.
enum { AMPLE_DEPTH = 4, CHEAP_NODES = 16384 };

static int depth_for(const hb_layout *grid, double greatest_kh) {
    const double limit = grid->dirichlet ? CLOSED_LIMIT : OPEN_LIMIT;
    int depth = 1;
    for (int64_t nx = grid->global_nx, nz = grid->global_nz;
         ldexp(greatest_kh, depth) <= limit && nx % 2 && nz % 2 && hb_min(nx, nz) >= 5 &&
         (depth < AMPLE_DEPTH || nx * nz > CHEAP_NODES);
         nx = nx / 2 + 1, nz = nz / 2 + 1)
        depth++;
    return depth;
}

static double greatest_of(const hb_field *kh) {
    double greatest = 0;
#pragma omp parallel for num_threads(hb_team_of(kh)->threads) reduction(max : greatest)
    for (int64_t z = 0; z < kh->layout->nz; z++)
        for (int64_t x = 0; x < kh->layout->nx; x++) {
            const double value = creal(hb_get(kh, x, z));
            greatest = value > greatest ? value : greatest;
        }
    MPI_Allreduce(MPI_IN_PLACE, &greatest, 1, MPI_DOUBLE, MPI_MAX, hb_context_of(kh)->comm);
    return greatest;
}

// The mean of k^2, mirrored at the boundary. Taken level by level, these weights spread as far as
// a mean over one coarse cell does.
static void average_kh(int level, const hb_field *fine, const hb_field *coarse) {
    const hb_layout *const f = fine->layout;
    const hb_layout *const c = coarse->layout;
    const double side = level == 1 ? 0.25 : 0.125;
    const double weights[3] = {side, 1 - 2 * side, side};
#pragma omp parallel for num_threads(hb_team_of(fine)->threads)
    for (int64_t z = 0; z < c->nz; z++)
        for (int64_t x = 0; x < c->nx; x++) {
            double sum = 0;
            for (int j = 0; j < 3; j++)
                for (int i = 0; i < 3; i++) {
                    const double kh = creal(
                        hb_get(fine, hb_reflect(2 * (c->x0 + x) + i - 1, f->global_nx) - f->x0,
                               hb_reflect(2 * (c->z0 + z) + j - 1, f->global_nz) - f->z0));
                    sum += weights[i] * weights[j] * kh * kh;
                }
            hb_set(coarse, x, z, 2 * sqrt(sum));
        }
}

hb_status hb_dmg_create(const hb_field *kh, const hb_options *options, hb_map *map) {
    hb_context *const context = hb_context_of(kh);
    const double greatest = greatest_of(kh);
    const int depth = depth_for(kh->layout, greatest);
    hb_multigrid *mg = NULL;
    HB_TRY(hb_multigrid_create(kh, depth, 1, average_kh, &mg));
    for (int l = 0; l < depth - 1; l++)
        mg->levels[l].smoothing = (hb_level){.op = {mg->levels[l].smoothing.op.kh, 1},
                                             .transfer = {.order = 1, .mirror = true},
                                             .sweeps = 2,
                                             .weight = {0.6, 1.2}};
    hb_matched matched = {.kh = mg->levels[depth - 1].smoothing.op.kh, .damping = DAMPING};
    const hb_operator fine = {kh, hb_complex(1, LEAST_DAMPING)};
    if (depth == 1)
        hb_say(&context->message,
               "at %.1f points per wavelength the grid is too coarse for dmg's levels, so it is "
               "factorised directly, which takes more time and memory; they need %.1f or more",
               2 * M_PI / greatest, 4 * M_PI / (kh->layout->dirichlet ? CLOSED_LIMIT : OPEN_LIMIT));
    else if (depth_for(&(hb_layout){.global_nx = hb_round_up(kh->layout->global_nx - 1, 8) + 1,
                                    .global_nz = hb_round_up(kh->layout->global_nz - 1, 8) + 1,
                                    .dirichlet = kh->layout->dirichlet},
                       greatest) > depth &&
             depth < AMPLE_DEPTH &&
             matched.kh->layout->global_nx * matched.kh->layout->global_nz > CHEAP_NODES)
        hb_say(&context->message,
               "dmg's levels end early on this grid, at an even size; one whose cells number a "
               "multiple of 8 each way would take less time and memory");
    const hb_matrix last = depth == 1
                               ? hb_five_point_matrix(&fine)
                               : hb_matched_matrix(&matched, ldexp(greatest, depth - 1), depth - 1);
    *map = hb_multigrid_map(mg);
    return hb_direct_solver_named(options->last_level)->create(&last, kh->precision, &mg->last);
}
