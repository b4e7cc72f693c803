// What an absorbing layer is sized by.
//
// A wave feels the mean of k^2 over several nodes, so that one thin bed, or a filter's undershoot,
// does not count by itself. In 2D that mean slides along a side. In 3D a side is too large for
// every rank to hold, so it is cut into square patches, and the means are theirs.
#include "solver/scheme/waves.h"

#include <math.h>

enum { SLIDING_NODES = 8, PATCH_NODES = 6, SIDES = 2 * HB_AXES };

// One of the model's sides, cut into patches. The last along each axis takes the nodes left over.
typedef struct {
    hb_box nodes, patches;
    int64_t patch_nodes;
} side;

// With a rim it is the outermost nodes of that, which the layer continues.
static side side_of(const hb_equation *e, hb_axis axis, int end) {
    const int64_t index = end ? e->size.at[axis] - 1 + e->rim : -e->rim;
    side s = {hb_box_slice((hb_box){.end = e->size}, axis, index, index + 1),
              .patch_nodes = hb_dimensions(e->size) == 2 ? 1 : PATCH_NODES};
    for (hb_axis along = HB_X; along < HB_AXES; along++)
        s.patches.end.at[along] = hb_max(hb_box_size(s.nodes).at[along] / s.patch_nodes, 1);
    return s;
}

// Adds this rank's share to the mean of (kh)^2 in each patch.
static void add_to_means(const hb_equation *e, const side *s, double *means) {
    const hb_box block = hb_medium_block(e);
    const hb_box own = hb_box_overlap(s->nodes, block);
    for (hb_index node = own.begin; hb_box_holds(own, node); node = hb_box_next(own, node)) {
        hb_index patch = hb_minus(node, s->nodes.begin);
        int64_t nodes = 1;
        for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
            const int64_t last = s->patches.end.at[axis] - 1;
            const int64_t left_over = hb_box_size(s->nodes).at[axis] - last * s->patch_nodes;
            patch.at[axis] = hb_min(patch.at[axis] / s->patch_nodes, last);
            nodes *= patch.at[axis] == last ? left_over : s->patch_nodes;
        }
        const double k = e->wavenumber[hb_box_place(block, node)];
        means[hb_box_place(s->patches, patch)] += k * e->spacing * k * e->spacing / (double)nodes;
    }
}

// Of the means over so many successive values.
static double least_mean(const double *values, int64_t count, int64_t span) {
    double least = INFINITY;
    for (int64_t first = 0; first + span <= count; first++) {
        double sum = 0;
        for (int64_t i = first; i < first + span; i++)
            sum += values[i];
        least = fmin(least, sum / (double)span);
    }
    return least;
}

static double greatest_wavenumber(const hb_context *context, const hb_equation *e) {
    double most = 0;
    for (int64_t i = 0, nodes = hb_box_nodes(hb_medium_block(e)); i < nodes; i++)
        most = e->wavenumber[i] > most ? e->wavenumber[i] : most;
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, context->comm);
    return most;
}

hb_status hb_measure_waves(hb_context *context, const hb_equation *e, hb_waves *waves) {
    side sides[SIDES];
    int64_t first[SIDES + 1] = {0}; // of each side's means, among those of all
    for (int i = 0; i < SIDES; i++) {
        const hb_axis axis = (hb_axis)(i / 2);
        sides[i] = side_of(e, axis, i % 2);
        first[i + 1] = first[i] + (hb_is_flat(e->size, axis) ? 0 : hb_box_nodes(sides[i].patches));
    }
    double *const means = hb_allocate(context, (size_t)first[SIDES] * sizeof(double));
    if (!means)
        return HB_NO_MEMORY;
    for (int i = 0; i < SIDES; i++)
        if (first[i + 1] > first[i])
            add_to_means(e, &sides[i], means + first[i]);
    MPI_Allreduce(MPI_IN_PLACE, means, (int)first[SIDES], MPI_DOUBLE, MPI_SUM, context->comm);
    *waves = (hb_waves){greatest_wavenumber(context, e) * e->spacing};
    for (int i = 0; i < SIDES; i++) {
        const int64_t count = first[i + 1] - first[i];
        const int64_t span = hb_dimensions(e->size) == 2 ? hb_min(SLIDING_NODES, count) : 1;
        if (count > 0)
            waves->longest[i / 2][i % 2] =
                2 * M_PI / sqrt(least_mean(means + first[i], count, span));
    }
    return HB_OK;
}

hb_waves hb_expected_waves(const hb_equation *e) {
    hb_waves waves = {hb_expected_kh(e)};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int end = 0; end < 2; end++) {
            const double kh = e->side_wavenumbers[axis][end] * e->spacing;
            waves.longest[axis][end] = 2 * M_PI / (kh > 0 ? kh : waves.greatest_kh);
        }
    return waves;
}
