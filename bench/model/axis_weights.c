// Interpolation and the low-pass filter along one axis, composed into one set of weights.
#include "bench/model/axis_weights.h"

#include <math.h>
#include <string.h>

static const double FILTER_SHAPE = 4;

void filter_taps(int64_t subsamples, double *taps) {
    double sum = 0;
    for (int64_t i = 0; i < FILTER_NODES * subsamples; i++) {
        taps[i] = hb_windowed_sinc((double)i / (double)subsamples - HB_SINC_REACH, FILTER_SHAPE);
        sum += taps[i];
    }
    for (int64_t i = 0; i < FILTER_NODES * subsamples; i++)
        taps[i] /= sum;
}

// A place in cells, counted in the lattice's steps.
static double on_lattice(lattice_axis lattice, int64_t nodes, double cells) {
    const double rim = (double)lattice.rim;
    return fmin((fmin(fmax(cells, -rim), (double)(nodes - 1) + rim) + rim) / lattice.step,
                (double)(lattice.count - 1));
}

const node_weights *axis_weights(lattice_axis lattice, int64_t nodes, int64_t first,
                                 int64_t count) {
    const int64_t n = lattice.subsamples;
    const int64_t tap_count = n > 0 ? FILTER_NODES * n : 1;
    const double reach = n > 0 ? HB_SINC_REACH : 0;
    const double tap_step = 1 / (double)hb_max(n, 1);
    double *const taps = allocate((size_t)tap_count, sizeof *taps);
    taps[0] = 1;
    filter_taps(n, taps);
    const size_t most =
        (size_t)fmin(2 * reach / lattice.step, (double)lattice.count) + 3 + WEIGHT_LANES;
    double *const sums = allocate(most, sizeof *sums);
    float *weights = allocate(most * (size_t)count, sizeof *weights);
    node_weights *const all = allocate((size_t)count, sizeof *all);
    for (int64_t i = 0; i < count; i++, weights += most) {
        const double start = (double)(first + i) - reach;
        node_weights *const w = &all[i];
        *w = (node_weights){(int64_t)on_lattice(lattice, nodes, start), 0, weights};
        memset(sums, 0, most * sizeof *sums);
        for (int64_t tap = 0; tap < tap_count; tap++) {
            const double at = on_lattice(lattice, nodes, start + (double)tap * tap_step);
            const double past = at - floor(at);
            sums[(int64_t)at - w->first] += (1 - past) * taps[tap];
            sums[(int64_t)at - w->first + 1] += past * taps[tap];
            w->end = (int64_t)ceil(at) + 1;
        }
        for (int64_t j = 0; j < w->end - w->first; j++)
            weights[j] = (float)sums[j];
    }
    return all;
}
