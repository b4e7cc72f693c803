// The grid that the solver works on: the caller's, and any absorbing layer around it.
#include "solver/scheme/domain.h"

#include <math.h>
#include <string.h>

// A mild layer absorbs by its thickness in the longest waves that reach it. Waves from a source
// beside it cross it at a shallow angle, for which it must also grow like the root of the
// wavelength times the side's length. It does so most at the top, where sources usually are.
static const double MILD_WAVELENGTHS = 2;
static const double TOP_GRAZING = 1.4;
static const double OTHER_GRAZING = 0.75;
static const double MILD_STRETCH = 0.6; // with much more, Jacobi no longer smooths
static const double MILD_DAMPING = 0.5;

// A thin layer gets a stretch that takes the longest waves down by exp(-THIN_DECAY) on their way
// in and out, and more cells once that would be too steep.
static const double THIN_CELLS = 12;
static const double THIN_DECAY = 18;
static const double LEAST_THIN_STRETCH = 8;
static const double STEEPEST_STRETCH = 32;

// Cells between the model and a thin layer, which keep it clear of the model's point sources.
static const double THIN_GAP = 2;

// Beyond this ratio of their grids, factorising with the thin layer beats cycling with the mild
// one.
static const double DWARFING = 6;

// A round velocity often meets a limit exactly, such as a width of whole cells. One that was stored
// in single precision may be off by a fifth of this share, and must still get the same layer.
static const double VELOCITY_ROUNDING = 1e-5;

enum { MEAN_NODES = 8, MOST_HALVINGS = 5, WIDEST_THIN = 256 };

hb_sides hb_fixed_sides(const hb_problem *problem) {
    if (problem->boundary == HB_DIRICHLET)
        return HB_ALL_SIDES;
    return problem->free_surface ? HB_NORTH : 0;
}

static const hb_sides SIDES[2][2] = {{HB_WEST, HB_EAST}, {HB_NORTH, HB_SOUTH}};

static int64_t nodes_along(const hb_problem *p, hb_direction along) {
    return along == HB_X ? p->nx : p->nz;
}

// Gives every rank the wavenumbers on the four sides, and the greatest of all.
static hb_status gather_rims(hb_context *context, const hb_problem *p, hb_domain *domain,
                             double *greatest) {
    const int64_t count = 2 * (p->nx + p->nz) + 1;
    double *const all = hb_allocate(context, (size_t)count * sizeof *all);
    if (!all)
        return HB_NO_MEMORY;
    double *const rims[2][2] = {{all, all + p->nz}, {all + 2 * p->nz, all + 2 * p->nz + p->nx}};
    const hb_block b = p->block;
    double most = 0;
    for (int64_t z = 0; z < b.nz && b.nx > 0; z++) {
        const double *const k = p->wavenumber + z * b.nx;
        for (int64_t x = 0; x < b.nx; x++)
            most = k[x] > most ? k[x] : most;
        if (b.x0 == 0)
            rims[HB_X][0][b.z0 + z] = k[0];
        if (b.x0 + b.nx == p->nx)
            rims[HB_X][1][b.z0 + z] = k[b.nx - 1];
        if (b.z0 + z == 0 || b.z0 + z == p->nz - 1)
            memcpy(rims[HB_Z][b.z0 + z > 0] + b.x0, k, (size_t)b.nx * sizeof *k);
    }
    all[count - 1] = most;
    MPI_Allreduce(MPI_IN_PLACE, all, (int)count, MPI_DOUBLE, MPI_MAX, context->comm);
    *greatest = all[count - 1];
    memcpy(domain->rims, rims, sizeof rims);
    return HB_OK;
}

// The longest wavelength along a side, in cells. A wave feels the mean of k^2 over several nodes,
// so that one thin bed, or a filter's undershoot, does not count by itself.
static double longest_wavelength(const double *k, int64_t nodes, double spacing) {
    const int64_t span = hb_min(MEAN_NODES, nodes);
    double least = INFINITY;
    for (int64_t first = 0; first + span <= nodes; first++) {
        double sum = 0;
        for (int64_t i = first; i < first + span; i++)
            sum += k[i] * spacing * k[i] * spacing;
        least = fmin(least, sum / (double)span);
    }
    return 2 * M_PI / sqrt(least);
}

static hb_layer_side mild_side(double wavelength, double length, hb_sides side) {
    const double grazing =
        (side == HB_NORTH ? TOP_GRAZING : OTHER_GRAZING) * sqrt(wavelength * length);
    const double width = fmax(MILD_WAVELENGTHS * wavelength, grazing) * (1 - VELOCITY_ROUNDING);
    return (hb_layer_side){ceil(fmin(width, HB_LONGEST_SIDE)), MILD_STRETCH, MILD_DAMPING};
}

// On the way in and out a wave decays by exp(-2 k width stretch / 3).
static hb_layer_side thin_side(double wavelength) {
    const double area = 1.5 * THIN_DECAY * wavelength / (2 * M_PI); // width times stretch
    const double width = ceil(fmin(fmax(THIN_CELLS, area / STEEPEST_STRETCH), WIDEST_THIN));
    return (hb_layer_side){width, fmax(LEAST_THIN_STRETCH, area / width), 0};
}

// Widens an axis's layers until its cells number a multiple.
static void round_up_axis(hb_layer_side sides[2], int64_t model_nodes, int64_t multiple) {
    const int64_t cells = model_nodes - 1 + (int64_t)(sides[0].width + sides[1].width);
    const int64_t extra = hb_round_up(cells, multiple) - cells;
    const int64_t at_start = sides[0].width > 0 ? extra / 2 : 0;
    sides[0].width += (double)at_start;
    sides[1].width += (double)(extra - at_start);
}

// `multiple` is what the cells of a grid with a mild layer must number, for it to coarsen.
static hb_domain with_layer(hb_domain domain, const hb_problem *p, hb_layer_kind kind,
                            int64_t multiple) {
    int64_t cells[2][2] = {{0}};
    for (hb_direction d = HB_X; d <= HB_Z; d++) {
        hb_layer_side *const sides = domain.layer.sides[d];
        const int64_t length = nodes_along(p, d == HB_X ? HB_Z : HB_X);
        for (int end = 0; end < 2; end++) {
            if (domain.fixed & SIDES[d][end])
                continue;
            const double wavelength = longest_wavelength(domain.rims[d][end], length, p->spacing);
            sides[end] = kind == HB_MILD_LAYER
                             ? mild_side(wavelength, (double)length, SIDES[d][end])
                             : thin_side(wavelength);
        }
        if (kind == HB_MILD_LAYER)
            round_up_axis(sides, nodes_along(p, d), multiple);
        for (int end = 0; end < 2; end++)
            if (sides[end].width > 0)
                cells[d][end] =
                    (int64_t)(sides[end].width + (kind == HB_THIN_LAYER ? THIN_GAP : 0));
    }
    domain.kind = kind;
    domain.model =
        (hb_box){cells[HB_X][0], cells[HB_X][0] + p->nx, cells[HB_Z][0], cells[HB_Z][0] + p->nz};
    domain.size = (hb_size){domain.model.x1 + cells[HB_X][1], domain.model.z1 + cells[HB_Z][1]};
    return domain;
}

static double nodes_of(const hb_domain *domain) {
    return (double)domain->size.nx * (double)domain->size.nz;
}

hb_status hb_domain_create(hb_context *context, const hb_problem *problem, hb_layer_kind kind,
                           hb_domain *domain) {
    const hb_problem *const p = problem;
    *domain = (hb_domain){{p->nx, p->nz}, {0, p->nx, 0, p->nz}, hb_fixed_sides(p), HB_NO_LAYER};
    if (kind == HB_NO_LAYER || domain->fixed == HB_ALL_SIDES)
        return HB_OK;
    double greatest = 0;
    HB_TRY(gather_rims(context, p, domain, &greatest));
    int64_t multiple = 2; // a coarse grid needs two nodes to a wavelength
    const double kh = greatest * p->spacing * (1 + VELOCITY_ROUNDING);
    while (multiple < 1 << MOST_HALVINGS && 2 * (double)multiple * kh < M_PI)
        multiple *= 2;
    const hb_domain mild = with_layer(*domain, p, HB_MILD_LAYER, multiple);
    const hb_domain thin = with_layer(*domain, p, HB_THIN_LAYER, 1);
    for (hb_direction d = HB_X; d <= HB_Z; d++)
        if (!isfinite(thin.layer.sides[d][0].stretch + thin.layer.sides[d][1].stretch))
            return HB_REFUSE(&context->message, "the wavenumber is zero along a side, where no "
                                                "layer could absorb; use `scheme` five-point");
    *domain = kind == HB_MILD_LAYER && nodes_of(&mild) <= DWARFING * nodes_of(&thin) ? mild : thin;
    return HB_OK;
}

void hb_continue_medium(const hb_domain *domain, const hb_layout *block, double *wavenumber) {
    const hb_box m = domain->model;
    for (int64_t z = block->z0; domain->kind != HB_NO_LAYER && z < block->z0 + block->nz; z++) {
        double *const row = wavenumber + (z - block->z0) * block->nx;
        for (int64_t x = block->x0; x < block->x0 + block->nx; x++) {
            if (z < m.z0 || z >= m.z1)
                row[x - block->x0] =
                    domain->rims[HB_Z][z >= m.z1][hb_min(hb_max(x, m.x0), m.x1 - 1) - m.x0];
            else if (x < m.x0 || x >= m.x1)
                row[x - block->x0] = domain->rims[HB_X][x >= m.x1][z - m.z0];
        }
    }
}
