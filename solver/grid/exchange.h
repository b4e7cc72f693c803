// Moving a field's values between ranks: into halos, or onto another partition of the same grid.
#ifndef HB_GRID_EXCHANGE_H
#define HB_GRID_EXCHANGE_H

#include "solver/grid/partition.h"
#include "solver/support/context.h"

typedef struct hb_exchange hb_exchange;

// Prepares to fill each block of `to`, and `halo` nodes around it, from the blocks of `from`.
hb_status hb_exchange_create(hb_context *context, const hb_partition *from, const hb_partition *to,
                             int halo, hb_exchange **exchange);

// Halos by width. HB_STAR is one node wide without edges and corners, which is all that a cross
// needs.
enum { HB_STAR = 0 };

// Prepares to fill a partition's halos. They share their buffers, so only one may be under way.
hb_status hb_halos_create(hb_context *context, const hb_partition *partition,
                          hb_exchange *halos[HB_HALO + 1]);

void hb_exchange_run(hb_exchange *exchange, const hb_field *from, const hb_field *to);

// The same in two halves. If this rank has nothing to move, the first returns false and is all.
bool hb_exchange_start(hb_exchange *exchange, const hb_field *from);
void hb_exchange_finish(hb_exchange *exchange, const hb_field *to);

// Between those two, fills just the halo at the ends of the block's own rows.
void hb_exchange_finish_rows(hb_exchange *exchange, const hb_field *to);

// The committed datatype of the nodes `part` in an array that holds the box `whole`, with a value
// of type `node` for each. It counts from the array's start. The caller frees it.
MPI_Datatype hb_box_datatype(hb_box whole, hb_box part, MPI_Datatype node);

#endif
