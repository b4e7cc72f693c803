// Bi-CGSTAB, preconditioned on either side, with two reductions an iteration.
//
// Two choices keep it steady on wave problems: a random shadow residual, and Sleijpen and
// van der Vorst's bound on omega, which would otherwise vanish when s and A s are near orthogonal.
#include "solver/krylov/krylov.h"

#include <math.h>

static const double LEAST_COSINE = 0.7;

enum { SHADOW, DIRECTION, V, T, BETWEEN };

// A function of the global position, so that the iterates do not depend on the decomposition.
static void fill_shadow(const hb_field *shadow) {
    const hb_layout *const g = shadow->layout;
#pragma omp parallel for num_threads(hb_team_of(shadow)->threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++)
            hb_set(shadow, x, z, hb_noise(g, 1, x, z));
}

// out = M A in or A M in. Sets *step to what this adds to the solution: `in`, or M in.
static hb_status apply(const hb_krylov *k, const hb_field *in, const hb_field *out,
                       const hb_field **step) {
    const hb_field *const between = &k->work[BETWEEN];
    *step = k->method->left || !k->m.apply ? in : between;
    if (!k->m.apply)
        return hb_apply(k->a, in, out);
    HB_TRY(hb_apply(k->method->left ? k->a : k->m, in, between));
    return hb_apply(k->method->left ? k->m : k->a, between, out);
}

// The omega that minimises |s - omega t|, enlarged where s and t are near orthogonal.
static double complex stabiliser(double complex ts, double tt, double ss) {
    if (tt == 0 || ts == 0)
        return 0;
    const double cosine = cabs(ts) / sqrt(tt * ss);
    return ts / tt * fmax(1, LEAST_COSINE / cosine);
}

hb_status hb_bicgstab(hb_krylov *k, const hb_field *r, const hb_field *x) {
    const hb_field *const shadow = &k->work[SHADOW];
    const hb_field *const p = &k->work[DIRECTION];
    const hb_field *const v = &k->work[V];
    const hb_field *const t = &k->work[T];
    if (!k->work_filled)
        fill_shadow(shadow);
    k->work_filled = true;
    if (k->fresh)
        hb_combine(x, 0, NULL, NULL);
    if (k->method->left && k->m.apply) {
        HB_TRY(hb_apply(k->m, r, p));
        hb_scale(r, 1, p);
    } else {
        hb_scale(p, 1, r);
    }
    double complex start[2];
    hb_dots(2, (const hb_field *[]){shadow, r}, 1, &r, start);
    double complex rho = start[0];

    bool going = hb_krylov_begin(k, sqrt(creal(start[1])));
    for (int n = 1; going; n++) {
        const hb_field *step = NULL;
        HB_TRY(apply(k, p, v, &step));
        double complex sigma = 0;
        hb_dots(1, &shadow, 1, &v, &sigma);
        if (sigma == 0 || rho == 0) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        const double complex alpha = rho / sigma;
        hb_add(r, -alpha, v); // r is now s
        if (step != p)
            hb_add(x, alpha, step);

        const hb_field *second = NULL;
        HB_TRY(apply(k, r, t, &second));
        enum { HS, SS, TS, HT, ST, TT }; // H is the shadow
        double complex dots[6];
        hb_dots(3, (const hb_field *[]){shadow, r, t}, 2, (const hb_field *[]){r, t}, dots);
        const double complex omega = stabiliser(dots[TS], creal(dots[TT]), creal(dots[SS]));
        hb_combine(x, step == p ? 3 : 2, (double complex[]){1, omega, alpha},
                   (const hb_field *[]){x, second, p});
        going = hb_krylov_advance(
            k, n, hb_norm_left(dots[SS], 2 * omega * dots[ST] - omega * conj(omega) * dots[TT]));
        if (going && omega == 0) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        if (going) {
            const double complex next_rho = dots[HS] - omega * dots[HT];
            const double complex beta = next_rho / rho * alpha / omega;
            rho = next_rho;
            hb_add(r, -omega, t);
            hb_combine(p, 3, (double complex[]){beta, -beta * omega, 1},
                       (const hb_field *[]){p, v, r});
        }
    }
    return HB_OK;
}
