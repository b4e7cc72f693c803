// Regrouping an array from blocks into stripes of whole rows, each one piece of a file.
#include "bench/solve/stripe.h"

#include "bench/model/problems.h"

#include <stdlib.h>

// The ranks whose blocks lie side by side, and the nodes that they hold together.
typedef struct {
    MPI_Comm comm;
    int place, count;
    hb_box nodes;
} slab;

// The first row of a rank's stripe, counted from the first of the slab.
static int64_t first_row(const slab *s, int place) {
    return hb_box_rows(s->nodes) * place / s->count;
}

// How many of a block's rows come before a rank's stripe.
static int64_t rows_before(const slab *s, hb_box block, int place) {
    const hb_index first = hb_row_start(s->nodes, first_row(s, place));
    const int64_t at_each_depth = block.end.y - block.begin.y;
    return (first.z - block.begin.z) * at_each_depth +
           hb_min(hb_max(first.y - block.begin.y, 0), at_each_depth);
}

// Where another rank's rows go in this rank's stripe. `places` has room for one for each.
static MPI_Datatype rows_in_stripe(const slab *s, hb_box theirs, MPI_Aint *places) {
    const int64_t first = rows_before(s, theirs, s->place);
    const int64_t count = rows_before(s, theirs, s->place + 1) - first;
    const int64_t skipped = first_row(s, s->place) * s->nodes.end.x;
    for (int64_t i = 0; i < count; i++)
        places[i] = (hb_box_place(s->nodes, hb_row_start(theirs, first + i)) - skipped) *
                    (MPI_Aint)sizeof(double complex);
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_create_hindexed_block((int)count, (int)hb_box_size(theirs).x, places,
                                   MPI_C_DOUBLE_COMPLEX, &type);
    MPI_Type_commit(&type);
    return type;
}

// In each step a rank sends to one further along, and receives from one further back.
static void swap_rows(const slab *s, hb_box mine, const double complex *u, double complex *values,
                      MPI_Aint *places) {
    const int64_t width = hb_box_size(mine).x;
    MPI_Datatype row = MPI_DATATYPE_NULL; // since the nodes may be too many for an int
    MPI_Type_contiguous((int)width, MPI_C_DOUBLE_COMPLEX, &row);
    MPI_Type_commit(&row);
    for (int step = 0; step < s->count; step++) {
        const int to = (s->place + step) % s->count;
        const int from = (s->place + s->count - step) % s->count;
        hb_box theirs;
        MPI_Sendrecv(&mine, sizeof mine, MPI_BYTE, to, 0, &theirs, sizeof theirs, MPI_BYTE, from, 0,
                     s->comm, MPI_STATUS_IGNORE);
        const int64_t first = rows_before(s, mine, to);
        MPI_Datatype received = rows_in_stripe(s, theirs, places);
        MPI_Sendrecv(u + first * width, (int)(rows_before(s, mine, to + 1) - first), row, to, 0,
                     values, 1, received, from, 0, s->comm, MPI_STATUS_IGNORE);
        MPI_Type_free(&received);
    }
    MPI_Type_free(&row);
}

hb_status stripe_gather(MPI_Comm comm, const hb_problem_3d *problem, const double complex *u,
                        stripe *own, hb_message *message) {
    const hb_box block = block_of(problem);
    slab s = {
        .nodes = hb_box_slice((hb_box){.end = grid_of(problem)}, HB_Z, block.begin.z, block.end.z)};
    *own = (stripe){block.begin.z * problem->ny, hb_box_rows(block), u, NULL};
    if (hb_box_nodes(block) == hb_box_nodes(s.nodes))
        return HB_OK;
    MPI_Comm_split(comm, (int)block.begin.z, 0, &s.comm);
    MPI_Comm_rank(s.comm, &s.place);
    MPI_Comm_size(s.comm, &s.count);
    const int64_t first = first_row(&s, s.place);
    const int64_t rows = first_row(&s, s.place + 1) - first;
    const size_t count = (size_t)(rows * problem->nx);
    double complex *const values =
        malloc(count * sizeof *values + (size_t)(rows + 1) * sizeof(MPI_Aint));
    const hb_status status =
        agree(comm,
              values ? HB_OK
                     : FAIL(message, HB_NO_MEMORY,
                            "out of memory while writing the wavefield; use more nodes"),
              message);
    if (status == HB_OK) {
        swap_rows(&s, block, u, values, (MPI_Aint *)(values + count));
        *own = (stripe){own->first_row + first, rows, values, values};
    } else {
        free(values);
    }
    MPI_Comm_free(&s.comm);
    return status;
}
