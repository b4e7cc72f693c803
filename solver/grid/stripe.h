// Regrouping an array from blocks into stripes of whole rows, each one piece of a file.
#ifndef HB_GRID_STRIPE_H
#define HB_GRID_STRIPE_H

#include "solver/grid/partition.h"

typedef struct {
    int64_t z0, rows; // there may be none
    const double complex *values;
    void *storage; // to be freed
} hb_stripe;

// Collective. `block` is on this rank's block of hb_partition_create. The ranks that lie side by
// side share out their rows.
hb_status hb_stripe_gather(MPI_Comm comm, int64_t nx, int64_t nz, const double complex *block,
                           hb_stripe *stripe, hb_message *message);

#endif
