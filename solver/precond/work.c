// A model of the work in dmg and in dissection, fitted to solves of Marmousi and the wedge.
#include "solver/precond/work.h"

#include <math.h>

// For each node of the grid that is factorised. Factorising takes more for each node across it.
static const double FACTORISING_WORK = 75, FACTORISING_GROWTH = 0.11;
static const double SUBSTITUTION_WORK = 9;
static const double BATCHED_WORK = 3.5; // of an iteration, for each source of a full batch

// One core factorises the top of the tree, which is as much work as this share of a square grid's.
static const double SERIAL_SHARE = 0.4;

static const double DMG_ITERATIONS_PER_DIGIT = 2.2;
static const double MILD_LAYER_FACTOR =
    1.7; // on dmg's work, for its nodes and their complex entries

// Dissection's first iteration gains three digits. Later ones gain less, the more its damping takes
// from a wave that crosses the grid.
static const double FIRST_DIGITS = 3, LOSS_PER_RADIAN = 3e-5, FEWEST_DIGITS = 0.3;

// For each node: of the factors for each doubling of the grid, of all else, and of a batch's
// member.
static const double DOUBLING_BYTES = 62, OTHER_BYTES = 450, MEMBER_BYTES = 32;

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

// Counts the cores that wait.
static double factorising_on(hb_size grid, double cores) {
    const double serial = SERIAL_SHARE * FACTORISING_GROWTH * pow(nodes_across(grid), 3);
    return fmax(hb_factorising_work(grid), cores * serial);
}

static double dissection_work(hb_size grid, double kh, double digits, double sources,
                              double cores) {
    const double loss = LOSS_PER_RADIAN * kh * (double)hb_max(grid.nx, grid.nz);
    const double iterations =
        1 + fmax(digits - FIRST_DIGITS, 0) / fmax(-log10(loss), FEWEST_DIGITS);
    const double each_pass = 1 + SUBSTITUTION_WORK + BATCHED_WORK * sources;
    return factorising_on(grid, cores) + ceil(iterations) * each_pass * nodes_of(grid);
}

static bool factors_fit(hb_size grid, const hb_options *options, int ranks, double sources) {
    const double per_node = DOUBLING_BYTES * log2(nodes_across(grid)) + OTHER_BYTES +
                            MEMBER_BYTES * fmin(sources, FEWEST_MEMBERS);
    return !options->memory_limit ||
           MEMORY_MARGIN * per_node * nodes_of(grid) <= (double)options->memory_limit * ranks;
}

bool hb_dissection_is_sooner(const hb_problem *problem, const hb_options *options, int ranks,
                             hb_job job) {
    const hb_size grid = {problem->nx, problem->nz};
    const double kh = job.greatest_wavenumber * problem->spacing;
    const double digits = -log10(options->tol);
    const double sources = (double)job.sources;
    const double cores = (double)ranks * options->threads;
    const hb_size last = hb_dmg_last_grid(problem, options, kh);
    const double dmg_iterations =
        last.nx >= grid.nx ? ceil(digits / FIRST_DIGITS) : DMG_ITERATIONS_PER_DIGIT * digits;
    const double dmg_work =
        factorising_on(last, cores) + sources * dmg_iterations * hb_iteration_work(grid, last);
    const double layer = hb_scheme_of(options)->has_layer ? MILD_LAYER_FACTOR : 1;
    return job.sources > 1 && factors_fit(grid, options, ranks, sources) &&
           dissection_work(grid, kh, digits, sources, cores) < layer * dmg_work;
}
