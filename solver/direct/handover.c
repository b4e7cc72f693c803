// Handing the halves' updates over to the ranks of a front that spans several. Each entry travels
// with the place that it is to be added to.
#include "solver/direct/handover.h"

#include "solver/direct/sweep.h"

typedef struct {
    int row, column;
    double re, im;
} entry;

// Who has a node's row and its column, and in which of their places. The two ranks add up to the
// one that has an entry.
typedef struct {
    int row_rank, row, column_rank, column;
} seat;

typedef struct {
    const hb_front *front;
    const hb_dense *half;
    entry *sent, *received;
    seat *seats;          // of the front's nodes
    int *nodes;           // the front's node for each of this rank's rows of the half
    int *counts, *starts; // of the entries for each rank
} handover;

// This rank's, in the columns from that node on.
static size_t count_entries(const hb_front *f, int first_node) {
    const int rows = hb_own_rows(f, hb_front_size(f));
    size_t count = 0;
    for (int j = hb_own_columns(f, first_node); j < hb_own_columns(f, hb_front_size(f)); j++)
        count += (size_t)(rows - hb_top_row(f, j));
    return count;
}

// An entry goes to at most two places.
static size_t most_sent(const hb_front *f) {
    return 2 * count_entries(f->halves[0], f->halves[0]->pivot_count);
}

size_t hb_handover_bytes(const hb_front *f) {
    return (most_sent(f) + count_entries(f, 0)) * sizeof(entry) +
           (size_t)hb_front_size(f) * sizeof(seat) +
           (size_t)(hb_front_size(f->halves[0]) + 2 * hb_sharing_ranks(f->sharing)) * sizeof(int);
}

static handover handover_in(void *room, const hb_front *f, const hb_dense *half) {
    handover h = {f, half, .sent = room};
    h.received = h.sent + most_sent(f);
    h.seats = (seat *)(h.received + count_entries(f, 0));
    h.nodes = (int *)(h.seats + hb_front_size(f));
    h.counts = h.nodes + hb_front_size(f->halves[0]);
    h.starts = h.counts + hb_sharing_ranks(f->sharing);
    return h;
}

static int node_in_parent(const hb_front *half, int ring_node) {
    int place = ring_node - half->pivot_count;
    const hb_run *run = half->runs;
    while (place >= run->count)
        place -= run++->count;
    return run->in_parent + place;
}

static void find_seats(const handover *h) {
    const hb_sharing *const s = h->front->sharing;
    for (int node = 0; node < hb_front_size(h->front); node++) {
        const hb_deal row = hb_hand(s->rows, hb_dealt_to(s->rows, node));
        const hb_deal column = hb_hand(s->columns, hb_dealt_to(s->columns, node));
        h->seats[node] = (seat){row.own * column.hands, hb_dealt_before(row, node), column.own,
                                hb_dealt_before(column, node)};
    }
    const hb_front *const half = h->front->halves[0];
    for (int i = hb_own_rows(half, half->pivot_count); i < h->half->rows; i++)
        h->nodes[i] = node_in_parent(half, hb_dealt_at(hb_sharing_of(half)->rows, i));
}

static inline void post(const handover *h, bool packing, seat row, seat column, double re,
                        double im) {
    const int rank = row.row_rank + column.column_rank;
    if (packing)
        h->sent[h->starts[rank] + h->counts[rank]] = (entry){row.row, column.column, re, im};
    h->counts[rank]++;
}

// Counts the entries for each rank, and packs them if told to. Those between two of the front's
// pivots go to both sides of its diagonal.
static inline void post_update(const handover *h, bool packing) {
    const hb_front *const half = h->front->halves[0];
    const int pivot_count = h->front->pivot_count;
    for (int rank = 0; rank < hb_sharing_ranks(h->front->sharing); rank++)
        h->counts[rank] = 0;
    for (int j = hb_own_columns(half, half->pivot_count); j < h->half->columns; j++) {
        const int node = node_in_parent(half, hb_dealt_at(hb_sharing_of(half)->columns, j));
        const seat own = h->seats[node];
        const hb_dense column = hb_dense_part(h->half, 0, j, h->half->rows, 1);
        const double *const re = (const double *)column.re;
        const double *const im = (const double *)column.im;
        const int top = hb_top_row(half, j);
        for (int i = top; i < column.rows; i++)
            post(h, packing, h->seats[h->nodes[i]], own, re[i], im[i]);
        for (int i = top; i < column.rows && h->nodes[i] < pivot_count; i++)
            if (h->nodes[i] != node)
                post(h, packing, own, h->seats[h->nodes[i]], re[i], im[i]);
    }
}

static void add_entries(const entry *entries, int count, const hb_dense *matrix) {
    for (const entry *e = entries; e < entries + count; e++) {
        const int64_t at = e->column * matrix->pitch + e->row;
        ((double *)matrix->re)[at] += e->re;
        ((double *)matrix->im)[at] += e->im;
    }
}

// In each step a rank sends to one further along, and receives from one further back.
static void trade_entries(const handover *h, const hb_dense *matrix) {
    const hb_sharing *const s = h->front->sharing;
    const int ranks = hb_sharing_ranks(s);
    const int own = hb_sharing_rank(s);
    const int room = (int)count_entries(h->front, 0);
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(sizeof(entry), MPI_BYTE, &type);
    MPI_Type_commit(&type);
    add_entries(h->sent + h->starts[own], h->counts[own], matrix);
    for (int step = 1; step < ranks; step++) {
        const int to = (own + step) % ranks;
        MPI_Status status;
        int count = 0;
        MPI_Sendrecv(h->sent + h->starts[to], h->counts[to], type, to, 0, h->received, room, type,
                     (own + ranks - step) % ranks, 0, s->comm, &status);
        MPI_Get_count(&status, type, &count);
        add_entries(h->received, count, matrix);
    }
    MPI_Type_free(&type);
}

void hb_hand_over(const hb_front *f, const hb_dense *half, const hb_dense *matrix, void *room) {
    const handover h = handover_in(room, f, half);
    find_seats(&h);
    post_update(&h, false);
    for (int rank = 0, total = 0; rank < hb_sharing_ranks(f->sharing); total += h.counts[rank++])
        h.starts[rank] = total;
    post_update(&h, true);
    trade_entries(&h, matrix);
}
