// Regrouping an array from blocks into stripes of whole rows, each one piece of a file.
#include "solver/grid/stripe.h"

#include <stdlib.h>

// The first row of a part's stripe, counted from the first of its block.
static int64_t first_row(hb_box block, int part, int parts) {
    return (block.z1 - block.z0) * part / parts;
}

// In each step a rank sends to one further along its row, and receives from one further back.
static void swap_rows(MPI_Comm comm, int rank, const hb_partition *p, const double complex *block,
                      int64_t rows, double complex *stripe) {
    const hb_box mine = hb_partition_block(p, rank);
    const int64_t width = mine.x1 - mine.x0;
    const int parts = p->ranks_x;
    const int own = rank % parts;
    for (int step = 0; step < parts; step++) {
        const int to = (own + step) % parts;
        const int from = (own + parts - step) % parts;
        const int64_t z = first_row(mine, to, parts);
        const int64_t x = hb_cut(p->x, from);
        const int64_t sent = (first_row(mine, to + 1, parts) - z) * width;
        MPI_Datatype received = MPI_DATATYPE_NULL;
        MPI_Type_vector((int)rows, (int)(hb_cut(p->x, from + 1) - x), (int)p->x.nodes,
                        MPI_C_DOUBLE_COMPLEX, &received);
        MPI_Type_commit(&received);
        MPI_Sendrecv(block + z * width, (int)sent, MPI_C_DOUBLE_COMPLEX, rank - own + to, 0,
                     stripe + x, rows > 0, received, rank - own + from, 0, comm, MPI_STATUS_IGNORE);
        MPI_Type_free(&received);
    }
}

hb_status hb_stripe_gather(MPI_Comm comm, int64_t nx, int64_t nz, const double complex *block,
                           hb_stripe *stripe, hb_message *message) {
    int rank = 0;
    int ranks = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    hb_partition p;
    HB_TRY(hb_partition_create(nx, nz, ranks, &p, message));
    const hb_box mine = hb_partition_block(&p, rank);
    const int64_t first = first_row(mine, rank % p.ranks_x, p.ranks_x);
    const int64_t rows = first_row(mine, rank % p.ranks_x + 1, p.ranks_x) - first;
    *stripe = (hb_stripe){mine.z0 + first, rows, block, NULL};
    if (p.ranks_x == 1)
        return HB_OK;
    double complex *const values = malloc((size_t)(hb_max(rows, 1) * nx) * sizeof *values);
    const hb_status status =
        hb_agree(comm,
                 values ? HB_OK
                        : HB_FAIL(message, HB_NO_MEMORY,
                                  "out of memory while writing the wavefield; use more nodes"),
                 message);
    if (status != HB_OK) {
        free(values);
        return status;
    }
    swap_rows(comm, rank, &p, block, rows, values);
    stripe->values = stripe->storage = values;
    return HB_OK;
}
