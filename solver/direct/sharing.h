// How the ranks and threads below a front share it.
//
// The ranks form a grid. The front's columns are dealt to the grid's columns one by one, and its
// rows to the grid's rows a round of columns at a time. So every rank holds an even sample of any
// part of the matrix, and as many of the diagonal's entries. Its threads take that in pieces.
#ifndef HB_DIRECT_SHARING_H
#define HB_DIRECT_SHARING_H

#include "kernels/field.h"

#include <mpi.h>

// Indices that go to `hands` owners in turn, `block` at a time, as seen by one of them.
typedef struct {
    int block, hands, own;
} hb_deal;

typedef struct {
    MPI_Comm comm; // numbered row by row; not set if there is only one rank
    hb_deal rows, columns;
} hb_sharing;

// Among the threads of one rank.
extern const hb_sharing hb_unspread;

hb_sharing hb_sharing_on(MPI_Comm comm);

static inline int hb_sharing_ranks(const hb_sharing *s) {
    return s->rows.hands * s->columns.hands;
}

static inline int hb_sharing_rank(const hb_sharing *s) {
    return s->rows.own * s->columns.hands + s->columns.own;
}

static inline int hb_dealt_to(hb_deal d, int index) {
    return index / d.block % d.hands;
}

// How many of the owner's indices lie below `index`: for one of its own, that is its place.
static inline int hb_dealt_before(hb_deal d, int index) {
    const int round = d.block * d.hands;
    return index / round * d.block +
           (int)hb_min(hb_max(index % round - d.own * d.block, 0), d.block);
}

// The index in one of the owner's places.
static inline int hb_dealt_at(hb_deal d, int place) {
    return (place / d.block * d.hands + d.own) * d.block + place % d.block;
}

static inline hb_deal hb_hand(hb_deal d, int own) {
    return (hb_deal){d.block, d.hands, own};
}

// How many of the threads are worth waking for a pass over so many of a matrix's entries.
int hb_threads_for(int threads, int64_t entries);

typedef void hb_piece(const void *job, int first, int count);

// Has `work` done on the items 0 to count - 1, `piece` of them at a time, by that many threads of
// the present team.
void hb_share_out(int threads, int count, int piece, hb_piece *work, const void *job);

#endif
