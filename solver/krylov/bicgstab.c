// Bi-CGSTAB, preconditioned on either side, with two reductions an iteration.
//
// Three things keep it steady on wave problems: a random shadow residual; Sleijpen and van der
// Vorst's bound on omega, which would otherwise vanish when s and A s are near orthogonal; and
// minimal residual smoothing. The plain residuals rise and fall by factors, and at high frequency
// may never pass a loose tolerance; the smoothed ones fall like GMRES's.
#include "solver/krylov/krylov.h"

#include <math.h>

static const double LEAST_COSINE = 0.7;

enum { SHADOW, DIRECTION, V, T, BETWEEN, SMOOTHED, LEAD };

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

// Moves the smoothed residual m, and x with it, towards the plain residual r as far as shortens it.
// `lead` is the plain iterate minus x. Returns the share of the way, and sets the new norm.
static double complex smooth(const hb_krylov *k, double mm, double complex mr, double rr,
                             const hb_field *r, const hb_field *x, double *norm) {
    const hb_field *const m = &k->work[SMOOTHED];
    const double gap = mm - 2 * creal(mr) + rr;
    const double complex share = gap > 0 ? (mm - conj(mr)) / gap : 1;
    hb_combine(m, 2, (double complex[]){1 - share, share}, (const hb_field *[]){m, r});
    hb_add(x, share, &k->work[LEAD]);
    *norm = hb_norm_left(mm, share * conj(share) * gap);
    return share;
}

// Sets the direction and both residuals, and gives <shadow, r> and <r, r>.
static hb_status start(hb_krylov *k, const hb_field *r, const hb_field *x, double complex dots[2]) {
    const hb_field *const p = &k->work[DIRECTION];
    if (!k->work_filled)
        fill_shadow(&k->work[SHADOW]);
    k->work_filled = true;
    if (k->fresh)
        hb_combine(x, 0, NULL, NULL);
    hb_combine(&k->work[LEAD], 0, NULL, NULL);
    if (k->method->left && k->m.apply) {
        HB_TRY(hb_apply(k->m, r, p));
        hb_scale(r, 1, p);
    } else {
        hb_scale(p, 1, r);
    }
    hb_scale(&k->work[SMOOTHED], 1, r);
    hb_dots(2, (const hb_field *[]){&k->work[SHADOW], r}, 1, &r, dots);
    return HB_OK;
}

hb_status hb_bicgstab(hb_krylov *k, const hb_field *r, const hb_field *x) {
    const hb_field *const shadow = &k->work[SHADOW];
    const hb_field *const p = &k->work[DIRECTION];
    const hb_field *const v = &k->work[V];
    const hb_field *const t = &k->work[T];
    const hb_field *const m = &k->work[SMOOTHED];
    const hb_field *const lead = &k->work[LEAD];
    double complex dots[8]; // named by their two fields below, with H for the shadow
    HB_TRY(start(k, r, x, dots));
    double complex rho = dots[0];
    double complex share = 0;

    bool going = hb_krylov_begin(k, sqrt(creal(dots[1])));
    for (int n = 1; going; n++) {
        const hb_field *step = NULL;
        HB_TRY(apply(k, p, v, &step));
        enum { HV, MV, HM, MM };
        hb_dots(2, (const hb_field *[]){shadow, m}, 2, (const hb_field *[]){v, m}, dots);
        if (dots[HV] == 0 || rho == 0) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        const double complex alpha = rho / dots[HV];
        const double mm = creal(dots[MM]);
        hb_add(r, -alpha, v);          // r is now s
        const bool reused = step != p; // the next product overwrites it
        if (reused)
            hb_combine(lead, 2, (double complex[]){1 - share, alpha},
                       (const hb_field *[]){lead, step});

        HB_TRY(apply(k, r, t, &step));
        enum { HS, MS, SS, TS, HT, MT, ST, TT };
        hb_dots(4, (const hb_field *[]){shadow, m, r, t}, 2, (const hb_field *[]){r, t}, dots);
        const double complex omega = stabiliser(dots[TS], creal(dots[TT]), creal(dots[SS]));
        hb_combine(lead, reused ? 2 : 3, (double complex[]){reused ? 1 : 1 - share, omega, alpha},
                   (const hb_field *[]){lead, step, p});
        hb_add(r, -omega, t);
        const double rr = creal(dots[SS] - 2 * omega * dots[ST] + omega * conj(omega) * dots[TT]);
        double norm = 0;
        share = smooth(k, mm, dots[MS] - omega * dots[MT], rr, r, x, &norm);
        going = hb_krylov_advance(k, n, norm);
        if (going && omega == 0) {
            k->stop = HB_BREAKDOWN;
            break;
        }
        const double complex next_rho = dots[HS] - omega * dots[HT];
        const double complex beta = next_rho / rho * alpha / omega;
        rho = next_rho;
        if (going)
            hb_combine(p, 3, (double complex[]){beta, -beta * omega, 1},
                       (const hb_field *[]){p, v, r});
    }
    return HB_OK;
}
