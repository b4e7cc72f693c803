// One pass through all the samples of a velocity model.
#include "bench/model/survey.h"

#include <math.h>
#include <stdlib.h>

rank_share share_of(MPI_Comm comm, int64_t count) {
    int rank = 0;
    int ranks = 1;
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &rank);
        MPI_Comm_size(comm, &ranks);
    }
    return (rank_share){count * rank / ranks, count * (rank + 1) / ranks};
}

// Adds the line of samples that begins at `first`. The means are still sums.
static void add_line(velocity_survey *s, hb_index size, hb_index first, hb_axis along,
                     const double *restrict values) {
    const int64_t length = size.at[along];
    double least = s->least;
    double greatest = 0;
    double sum = 0;
    double inverse_cubes = 0;
    for (int64_t i = 0; i < length; i++) {
        const double v = values[i];
        least = v < least ? v : least;
        greatest = v > greatest ? v : greatest;
        sum += v;
        inverse_cubes += 1 / (v * v * v);
    }
    s->least = least;
    s->greatest = fmax(s->greatest, greatest);
    s->mean += sum;
    s->mean_inverse_cube += inverse_cubes;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int side = 0; side < 2; side++) {
            const int64_t at = side * (size.at[axis] - 1);
            if (axis != along && first.at[axis] != at)
                continue;
            s->side_means[axis][side] += axis == along ? values[at] : sum;
            s->side_greatest[axis][side] =
                fmax(s->side_greatest[axis][side], axis == along ? values[at] : greatest);
        }
}

static hb_status survey_share(const velocity_raster *r, MPI_Comm comm, velocity_survey *s,
                              hb_message *message) {
    const axis_order order = raster_order(r);
    const int64_t length = r->size.at[order.inner];
    const int64_t lines = r->size.at[order.middle];
    const rank_share own = share_of(comm, r->size.at[order.outer]);
    *s = (velocity_survey){.least = INFINITY};
    double *const plane = malloc((size_t)(lines * length) * sizeof *plane);
    if (!plane)
        return FAIL(message, HB_NO_MEMORY,
                    "out of memory while reading '%s'; use fewer ranks on "
                    "each node",
                    r->path);
    hb_status status = HB_OK;
    for (int64_t i = own.first; i < own.end && status == HB_OK; i++) {
        const hb_box box = hb_box_slice((hb_box){.end = r->size}, order.outer, i, i + 1);
        status = raster_read(r, box, plane, message);
        for (hb_index at = box.begin; status == HB_OK && at.at[order.middle] < lines;
             at.at[order.middle]++)
            add_line(s, r->size, at, order.inner, plane + at.at[order.middle] * length);
    }
    free(plane);
    return status;
}

hb_status raster_survey_all(const velocity_raster *raster, MPI_Comm comm, velocity_survey *survey,
                            hb_message *message) {
    TRY(agree(comm, survey_share(raster, comm, survey, message), message));
    if (comm != MPI_COMM_NULL) {
        MPI_Allreduce(MPI_IN_PLACE, &survey->least, 1, MPI_DOUBLE, MPI_MIN, comm);
        MPI_Allreduce(MPI_IN_PLACE, &survey->greatest, 1, MPI_DOUBLE, MPI_MAX, comm);
        MPI_Allreduce(MPI_IN_PLACE, &survey->mean, 1, MPI_DOUBLE, MPI_SUM, comm);
        MPI_Allreduce(MPI_IN_PLACE, &survey->mean_inverse_cube, 1, MPI_DOUBLE, MPI_SUM, comm);
        MPI_Allreduce(MPI_IN_PLACE, survey->side_means, 2 * HB_AXES, MPI_DOUBLE, MPI_SUM, comm);
        MPI_Allreduce(MPI_IN_PLACE, survey->side_greatest, 2 * HB_AXES, MPI_DOUBLE, MPI_MAX, comm);
    }
    const double samples = (double)hb_nodes(raster->size);
    survey->mean /= samples;
    survey->mean_inverse_cube /= samples;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        for (int side = 0; side < 2; side++)
            survey->side_means[axis][side] /= samples / (double)raster->size.at[axis];
    return HB_OK;
}
