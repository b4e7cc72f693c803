// A model of the work in dmg and in dissection, fitted to solves of Marmousi and the wedge.
#include "solver/precond/work.h"

#include <math.h>

// In the header's unit, for each node of the grid that is factorised. Factorising takes more for
// each node across it.
static const double FACTORISING_WORK = 75, FACTORISING_GROWTH = 0.11;
static const double SUBSTITUTION_WORK = 9;
static const double BATCHED_WORK = 3.5; // of an iteration, for each source of a full batch

static const double DMG_ITERATIONS_PER_DIGIT = 2.2;

// On dmg's work, for the nodes of its layer and their complex entries.
static const double MILD_LAYER_FACTOR = 1.85;

// A thin layer's cells: the fewest, and times the greatest kh if the longest waves are four times
// the shortest.
static const double THIN_CELLS = 14, THIN_CELLS_KH = 4;

// Dissection's first iteration gains three digits. Later ones gain less, the more its damping takes
// from a wave that crosses the grid.
static const double FIRST_DIGITS = 3, LOSS_PER_RADIAN = 3e-5, FEWEST_DIGITS = 0.3;

// For each node: of the factors for each doubling of the grid, of all else, and of a batch's
// member.
static const double DOUBLING_BYTES = 62, OTHER_BYTES = 450, MEMBER_BYTES = 32;

// Of the workspace, for each node. It nears this as the ranks and threads become many.
static const double WORKSPACE_BYTES = 1000;

// The ranks' shares differ, and a batch gains little with fewer members.
static const double MEMORY_MARGIN = 1.5, FEWEST_MEMBERS = 8;

static double nodes_of(hb_size grid) {
    return (double)grid.nx * (double)grid.nz;
}

static double nodes_across(hb_size grid) {
    return (double)hb_min(grid.nx, grid.nz);
}

double hb_factorising_work(hb_size grid) {
    return nodes_of(grid) * (FACTORISING_WORK + FACTORISING_GROWTH * nodes_across(grid));
}

double hb_iteration_work(hb_size fine, hb_size last_level) {
    return nodes_of(fine) + SUBSTITUTION_WORK * nodes_of(last_level);
}

static double dissection_work(hb_size grid, double kh, double digits, double sources) {
    const double loss = LOSS_PER_RADIAN * kh * (double)hb_max(grid.nx, grid.nz);
    const double iterations =
        1 + fmax(digits - FIRST_DIGITS, 0) / fmax(-log10(loss), FEWEST_DIGITS);
    const double each_pass = 1 + SUBSTITUTION_WORK + BATCHED_WORK * sources;
    return hb_factorising_work(grid) + ceil(iterations) * each_pass * nodes_of(grid);
}

static bool factors_fit(hb_size grid, const hb_options *options, int ranks, double sources) {
    const double workspace = WORKSPACE_BYTES * (1 - 1 / sqrt((double)ranks * options->threads));
    const double per_node = DOUBLING_BYTES * log2(nodes_across(grid)) + OTHER_BYTES + workspace +
                            MEMBER_BYTES * fmin(sources, FEWEST_MEMBERS);
    return !options->memory_limit ||
           MEMORY_MARGIN * per_node * nodes_of(grid) <= (double)options->memory_limit * ranks;
}

static hb_size with_thin_layer(hb_size grid, double kh) {
    const int64_t cells = (int64_t)fmin(fmax(THIN_CELLS, THIN_CELLS_KH / kh), HB_LONGEST_SIDE);
    return (hb_size){grid.nx + 2 * cells, grid.nz + 2 * cells};
}

bool hb_dissection_is_sooner(const hb_problem *problem, const hb_options *options, int ranks,
                             hb_job job) {
    const hb_size grid = {problem->nx, problem->nz};
    const double kh = job.greatest_wavenumber * problem->spacing;
    const double digits = -log10(options->tol);
    const double sources = (double)job.sources;
    const hb_size last = hb_dmg_last_grid(problem, options, kh);
    const double dmg_iterations =
        last.nx >= grid.nx ? ceil(digits / FIRST_DIGITS) : DMG_ITERATIONS_PER_DIGIT * digits;
    const double dmg_work =
        hb_factorising_work(last) + sources * dmg_iterations * hb_iteration_work(grid, last);
    const bool layered = hb_scheme_of(options)->has_layer && hb_problem_is_open(problem);
    const hb_size factorised = layered ? with_thin_layer(grid, kh) : grid;
    return job.sources > 1 && factors_fit(factorised, options, ranks, sources) &&
           dissection_work(factorised, kh, digits, sources) <
               (layered ? MILD_LAYER_FACTOR : 1) * dmg_work;
}
