// Solving L U = b by stepping a wave equation in time until it is periodic (after Stolk, "A
// time-domain preconditioner for the Helmholtz equation", SIAM J. Sci. Comput. 43, 2021).
//
// Write L = R - i d, where R is real, and the loss d is diagonal. With a phase step w, the real
// field u(n) = Re(U exp(-i w n)) then satisfies
//
//     M (u(n+1) - 2 cos(w) u(n) + u(n-1)) + d (u(n+1) - u(n-1)) / (2 sin w) + R u(n)
//         = Re(b exp(-i w n))
//
// exactly, for any diagonal M and any w: there is no error from the length of a step. That is the
// leapfrog scheme for a damped wave equation. Started from rest, it settles on this u as the
// transient waves leave through the sides, and its last two steps give U. It is stable if R's
// symbol lies between -4 M sin^2(w / 2) and 4 M cos^2(w / 2). Within that, M and w are chosen to
// let the waves travel fast.
//
// The source is switched on smoothly, since the grid's shortest waves hardly travel, and would
// never leave. The number of steps is fixed by the time that a wave needs to cross the grid. So a
// solve has no reductions, and its fields are real, where a Krylov method's would be complex.
#include "solver/precond/stepping.h"

#include "solver/grid/vector.h"

#include <math.h>

// On M, since the bounds of the symbol hold exactly only in a constant medium.
static const double STABILITY_MARGIN = 1.02;

// A solve lasts so many crossings of the model's diagonal, and so many periods more. Waves that are
// still on their way by then are left to the next cycle.
static const double CROSSINGS = 0.6, PERIODS = 3;

// The logarithm of a wave's decay, after which it no longer counts.
static const double FADED = 3;

// The share of a solve in which the source rises.
static const double RISE = 0.4;

struct hb_stepping {
    double phase_step;
    int steps; // a multiple of twice HB_PASS_STEPS, so that the last pass ends in the first state
    const hb_field *factors[HB_STEP_FACTORS];
    const hb_field *source_scale, *result_scale; // real
    const hb_field *source, *spare_state;
};

// The greatest value of the symbol of a row's Laplacian. It is linear in the cosine of each phase
// step, so those are all 1 or -1 there.
static double greatest_symbol(const hb_wave_row *row) {
    const double *const c = row->laplacian;
    const double along_one = c[0] + 2 * c[1] - 4 * c[2] - 8 * c[3];
    const double along_two = c[0] - 2 * c[1] - 4 * c[2] + 8 * c[3];
    const double along_three = c[0] - 6 * c[1] + 12 * c[2] - 8 * c[3];
    return fmax(fmax(along_one, along_two), along_three);
}

// The least M that is stable. `share` is sin^2(w / 2).
static double inertia_of(const hb_wave_row *row, double share) {
    const double above = greatest_symbol(row) - row->mass;
    return STABILITY_MARGIN / 4 * fmax(row->mass / share, above / (1 - share));
}

static double diagonal_of(hb_index grid) {
    return sqrt((double)(grid.x * grid.x + grid.y * grid.y + grid.z * grid.z));
}

// The mass, or that of a wave twice as long as the grid: a longer one settles no slower.
static double effective_mass(const hb_wave_row *row, hb_index grid) {
    return fmax(row->mass, pow(M_PI / diagonal_of(grid), 2));
}

// The next two are averaged over the grid. This is the share at which a row's two bounds on M meet,
// which is the best for its own waves.
static double best_share(const hb_wave_row *row, hb_index grid, double share) {
    static const double MOST = 0.5; // w is then a quarter of a period
    (void)share;
    return fmin(effective_mass(row, grid) / greatest_symbol(row), MOST);
}

// The steps that a wave takes to pass a node: 2 M sin(w) over the slope of the symbol.
static double slowness_of(const hb_wave_row *row, hb_index grid, double share) {
    static const double FLATTEST = 0.1; // near two points per wavelength the slope would vanish
    const double mass = effective_mass(row, grid);
    const double slope = 2 * sqrt(mass * fmax(1 - mass / 4, FLATTEST));
    return 4 * inertia_of(row, share) * sqrt(share * (1 - share)) / slope;
}

typedef double row_measure(const hb_wave_row *row, hb_index grid, double share);

// The terms are rounded to whole numbers of a small unit, so that their sum is exact, and does not
// depend on the ranks and threads.
static double mean_over_grid(const hb_grid *grid, hb_wave_rows rows, row_measure *measure,
                             double share) {
    static const double UNIT = 0x1p-24;
    const hb_box block = hb_local_block(&grid->layout);
    int64_t sum = 0;
#pragma omp parallel for num_threads(grid->context->team.threads) reduction(+ : sum)
    for (int64_t i = 0; i < hb_box_rows(block); i++)
        for (hb_index node = hb_row_start(block, i); node.x < block.end.x; node.x++) {
            const hb_wave_row row = rows.at(rows.data, node);
            sum += (int64_t)(measure(&row, hb_size_of(grid), share) / UNIT) + 1;
        }
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT64_T, MPI_SUM, grid->context->comm);
    return (double)sum * UNIT / (double)hb_nodes(hb_size_of(grid));
}

// In a medium with loss, the waves fade by about loss w / 2 in each step, and may be gone sooner.
static int ample_steps(const hb_discretisation *d, hb_wave_rows rows, double share) {
    const double phase_step = 2 * asin(sqrt(share));
    hb_index model = hb_size_of(d->grid); // in a layer the waves fade
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        model.at[axis] -= (int64_t)(d->layer.sides[axis][0].width + d->layer.sides[axis][1].width);
    const double crossing = diagonal_of(model) * mean_over_grid(d->grid, rows, slowness_of, share);
    const double fading = d->loss > 0 ? 2 * FADED / (d->loss * phase_step) : INFINITY;
    return (int)(fmin(CROSSINGS * crossing, fading) + PERIODS * 2 * M_PI / phase_step);
}

// Solves the scheme for u(n+1). At a fixed node all stays zero.
static void set_factors(const hb_stepping *s, const hb_wave_row *row, double share, hb_index node) {
    const double cosine = 1 - 2 * share;
    const double inertia = inertia_of(row, share);
    const double friction = row->loss / (4 * sqrt(share * (1 - share)));
    const double scale = 1 / (inertia + friction);
    hb_set(s->factors[HB_CENTRE], node,
           (2 * inertia * cosine - row->laplacian[0] + row->mass) * scale);
    for (int apart = HB_FACES; apart <= HB_CORNERS; apart++)
        hb_set(s->factors[apart], node, -row->laplacian[apart] * scale);
    hb_set(s->factors[HB_PREVIOUS], node, (friction - inertia) * scale);
    hb_set(s->source_scale, node, scale / row->root_scale);
    hb_set(s->result_scale, node, 1 / row->root_scale);
}

static hb_status create_fields(const hb_discretisation *d, hb_stepping *s) {
    const hb_field **const reals[] = {&s->factors[HB_CENTRE],   &s->factors[HB_FACES],
                                      &s->factors[HB_EDGES],    &s->factors[HB_CORNERS],
                                      &s->factors[HB_PREVIOUS], &s->source_scale,
                                      &s->result_scale};
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) {
        *reals[i] = hb_real_field_create(d->grid, d->precision);
        if (!*reals[i])
            return HB_NO_MEMORY;
    }
    s->source = hb_fields_create(d->grid, d->precision, 2);
    s->spare_state = s->source ? s->source + 1 : NULL;
    return s->source ? HB_OK : HB_NO_MEMORY;
}

hb_status hb_stepping_create(const hb_discretisation *d, double damping, int steps,
                             hb_stepping **stepping) {
    const hb_layout *const g = &d->grid->layout;
    hb_stepping *const s = hb_allocate(d->grid->context, sizeof *s);
    if (!s)
        return HB_NO_MEMORY;
    hb_wave_rows rows;
    HB_TRY(d->scheme->matched_rows(d, damping, &rows));
    HB_TRY(create_fields(d, s));
    const double share = mean_over_grid(d->grid, rows, best_share, 0);
    s->phase_step = 2 * asin(sqrt(share));
    s->steps =
        (int)hb_round_up(steps ? steps : ample_steps(d, rows, share), INT64_C(2) * HB_PASS_STEPS);
    const hb_box box = hb_box_overlap(hb_with_margin(g, HB_HALO), hb_unknowns(g));
#pragma omp parallel for num_threads(d->grid->context->team.threads)
    for (int64_t i = 0; i < hb_box_rows(box); i++)
        for (hb_index node = hb_row_start(box, i); node.x < box.end.x; node.x++) {
            const hb_wave_row row = rows.at(rows.data, node);
            set_factors(s, &row, share, node);
        }
    *stepping = s;
    return HB_OK;
}

// The factor on b in step n. The phase is zero after the last step.
static double complex drive_at(const hb_stepping *s, int n) {
    const double risen = fmin((n + 1) / (RISE * s->steps), 1);
    const double phase = s->phase_step * (s->steps - n);
    return (1 - cos(M_PI * risen)) / 2 * hb_complex(cos(phase), sin(phase));
}

static void load_source(const hb_stepping *s, const hb_field *b) {
    const hb_box block = hb_local_block(b->layout);
#pragma omp parallel for num_threads(hb_team_of(b)->threads)
    for (int64_t row = 0; row < hb_box_rows(block); row++)
        for (hb_index node = hb_row_start(block, row); node.x < block.end.x; node.x++)
            hb_set(s->source, node, hb_get_real(s->source_scale, node) * hb_get(b, node));
}

// The state has u(0) = Re U and u(-1) = Re U cos(w) - Im U sin(w).
static void state_to_amplitude(const hb_stepping *s, const hb_field *x) {
    const hb_box block = hb_local_block(x->layout);
    const double cotangent = 1 / tan(s->phase_step);
    const double cosecant = 1 / sin(s->phase_step);
#pragma omp parallel for num_threads(hb_team_of(x)->threads)
    for (int64_t row = 0; row < hb_box_rows(block); row++)
        for (hb_index node = hb_row_start(block, row); node.x < block.end.x; node.x++) {
            const double complex u = hb_get(x, node);
            const double im = cotangent * creal(u) - cosecant * cimag(u);
            hb_set(x, node, hb_get_real(s->result_scale, node) * hb_complex(creal(u), im));
        }
}

static void take_pass(const hb_stepping *s, int first, const hb_field *from, const hb_field *to) {
    hb_time_steps steps = {.b = s->source};
    for (int i = 0; i < HB_STEP_FACTORS; i++)
        steps.factors[i] = s->factors[i];
    for (int i = 0; i < HB_PASS_STEPS; i++)
        steps.drive[i] = drive_at(s, first + i);
    for (hb_overlap o = hb_overlap_begin(from, HB_PASS_STEPS); hb_overlap_next(&o);)
        hb_kernels_for(to, HB_PHASE_COARSE)->advance(&o.team, &steps, from, to);
    hb_count_call(to, hb_advance_cost());
}

static hb_status solve(void *self, const hb_field *b, const hb_field *x) {
    const hb_stepping *const s = self;
    hb_context *const context = hb_context_of(b);
    const double start = MPI_Wtime();
    hb_enter(context, HB_PHASE_COARSE);
    load_source(s, b);
    hb_fill_halo(s->source, HB_PASS_STEPS - 1);
    hb_clear(x);
    for (int n = 0; n < s->steps; n += 2 * HB_PASS_STEPS) {
        take_pass(s, n, x, s->spare_state);
        take_pass(s, n + HB_PASS_STEPS, s->spare_state, x);
    }
    state_to_amplitude(s, x);
    context->statistics.level_iterations[context->level] += s->steps;
    hb_count_coarse_solve(context, s->steps, MPI_Wtime() - start);
    return HB_OK;
}

hb_map hb_stepping_map(hb_stepping *stepping) {
    return (hb_map){solve, stepping};
}

int hb_stepping_steps(const hb_stepping *stepping) {
    return stepping->steps;
}

void hb_stepping_double_steps(hb_stepping *stepping) {
    stepping->steps *= 2;
}
