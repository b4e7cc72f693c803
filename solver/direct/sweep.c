// The factorisation of a shared front, by the sweep operator.
//
// A step needs the panel's columns, C, in a rank's rows and, as the matrix is symmetric, in the
// rows that mirror its columns. The first come from its row of ranks, and then the second from its
// column of ranks. With -I for the panel's own rows of C, and zeros in the panel's rows and columns
// of the matrix, the whole step is: matrix -= C P^-1 C'.
#include "solver/direct/sweep.h"

#include "solver/direct/inverse.h"

enum { PIECE = 16 }; // columns that a thread takes at a time

typedef struct {
    const hb_tree *tree;
    const hb_front *front;
    const hb_dense_kernels *kernels;
    hb_deal rows, columns;
    hb_dense matrix;
    int *counts, *starts; // of a gathering

    // The panel has the nodes from `first` up to `end`, in the order that they are gathered.
    int first, end;
    int slots[HB_PANEL];
    hb_dense panel;    // C, in this rank's rows
    hb_dense mirrored; // rows of C as columns. From each rank in turn: P's, then for our columns
    hb_dense inverse;  // P^-1
} sweep;

// Where the panel's matrices begin, in values from the start of this rank's matrix.
typedef struct {
    int64_t panel, mirrored, inverse, counts, end;
} sweep_places;

static sweep_places places_for(const hb_front *f) {
    const int64_t room = hb_column_room(hb_own_rows(f, hb_front_size(f)));
    const int64_t columns = hb_own_columns(f, hb_front_size(f));
    sweep_places at = {.panel = room * columns};
    at.mirrored = at.panel + room * HB_PANEL;
    at.inverse = at.mirrored + HB_PANEL * (columns + HB_PANEL);
    at.counts = at.inverse + (int64_t)HB_PANEL * HB_PANEL;
    at.end = at.counts + hb_round_up(f->sharing->columns.hands, HB_DENSE_SLACK);
    return at;
}

int64_t hb_sweep_values(const hb_front *f) {
    return places_for(f).end;
}

static void copy_column(const hb_dense *from, int64_t j, const hb_dense *to, int64_t k) {
    const hb_dense source = hb_dense_part(from, 0, j, from->rows, 1);
    const hb_dense target = hb_dense_part(to, 0, k, from->rows, 1);
    hb_dense_copy(&source, &target);
}

// Each rank of a line of the grid has filled `counts` columns of m, from `starts` on; they are
// `stride` ranks apart. The columns go round in a ring, which takes them over the link to each node
// only once. MPI_Allgatherv would, at these sizes, take them over it once for each of its ranks.
static void gather_columns(const sweep *s, hb_deal line, int stride, const hb_dense *m) {
    const int first = hb_sharing_rank(s->front->sharing) - line.own * stride;
    const int next = first + (line.own + 1) % line.hands * stride;
    const int previous = first + (line.own + line.hands - 1) % line.hands * stride;
    for (int step = 0, sent = line.own; step < line.hands - 1; step++) {
        const int received = (sent + line.hands - 1) % line.hands;
        MPI_Sendrecv(hb_dense_part(m, 0, s->starts[sent], 0, 0).re, s->counts[sent] * (int)m->pitch,
                     MPI_DOUBLE, next, 0, hb_dense_part(m, 0, s->starts[received], 0, 0).re,
                     s->counts[received] * (int)m->pitch, MPI_DOUBLE, previous, 0,
                     s->front->sharing->comm, MPI_STATUS_IGNORE);
        sent = received;
    }
}

static int in_panel(const sweep *s, hb_deal hand) {
    return hb_dealt_before(hand, s->end) - hb_dealt_before(hand, s->first);
}

static void copy_to_panel(const void *job, int first, int count) {
    const sweep *const s = job;
    const int before = hb_dealt_before(s->columns, s->first);
    for (int j = first; j < first + count; j++)
        copy_column(&s->matrix, before + j, &s->panel, s->starts[s->columns.own] + j);
}

static void gather_panel(sweep *s) {
    for (int rank = 0, slot = 0; rank < s->columns.hands; rank++) {
        const hb_deal hand = hb_hand(s->columns, rank);
        s->starts[rank] = slot;
        s->counts[rank] = in_panel(s, hand);
        for (int j = 0; j < s->counts[rank]; j++)
            s->slots[hb_dealt_at(hand, hb_dealt_before(hand, s->first) + j) - s->first] = slot++;
    }
    const int own = s->counts[s->columns.own];
    hb_share_out(hb_threads_for(s->front->threads, own * s->matrix.rows), own, 1, copy_to_panel, s);
    gather_columns(s, s->columns, 1, &s->panel);
}

// This rank's columns are dealt in turn to the ranks that have their mirror images.
static hb_deal mirroring(const sweep *s, int rank) {
    return (hb_deal){1, s->rows.hands, rank};
}

static void mirror_rows(const void *job, int first, int count) {
    const sweep *const s = job;
    const int of_panel = in_panel(s, s->rows);
    for (int i = first; i < first + count; i++) {
        const int column = hb_dealt_at(mirroring(s, s->rows.own), (int)hb_max(i - of_panel, 0));
        const int row = i < of_panel ? hb_dealt_before(s->rows, s->first) + i
                                     : hb_dealt_before(s->rows, hb_dealt_at(s->columns, column));
        const hb_dense from = hb_dense_part(&s->panel, row, 0, 1, s->panel.columns);
        const hb_dense to =
            hb_dense_part(&s->mirrored, 0, s->starts[s->rows.own] + i, from.columns, 1);
        for (int64_t j = 0; j < from.columns; j++) {
            ((double *)to.re)[j] = ((const double *)from.re)[j * from.pitch];
            ((double *)to.im)[j] = ((const double *)from.im)[j * from.pitch];
        }
    }
}

static void gather_mirrored(sweep *s) {
    for (int rank = 0, start = 0; rank < s->rows.hands; start += s->counts[rank++]) {
        s->starts[rank] = start;
        s->counts[rank] = in_panel(s, hb_hand(s->rows, rank)) +
                          hb_dealt_before(mirroring(s, rank), (int)s->matrix.columns);
    }
    const int own = s->counts[s->rows.own];
    hb_share_out(hb_threads_for(s->front->threads, (int64_t)own * HB_PANEL), own, PIECE,
                 mirror_rows, s);
    gather_columns(s, s->rows, s->columns.hands, &s->mirrored);
}

// Every rank does so for itself, which is sooner than waiting for one.
static bool invert_panel(const sweep *s) {
    for (int node = s->first; node < s->end; node++) {
        const hb_deal hand = hb_hand(s->rows, hb_dealt_to(s->rows, node));
        const int place = hb_dealt_before(hand, node) - hb_dealt_before(hand, s->first);
        copy_column(&s->mirrored, s->starts[hand.own] + place, &s->inverse,
                    s->slots[node - s->first]);
    }
    return s->kernels->invert(&s->inverse);
}

static void replace_own_rows(const sweep *s) {
    const int top = hb_dealt_before(s->rows, s->first);
    const hb_dense own = hb_dense_part(&s->panel, top, 0, in_panel(s, s->rows), s->panel.columns);
    hb_dense_clear(&own);
    for (int i = 0; i < own.rows; i++)
        hb_dense_set(&own, i, s->slots[hb_dealt_at(s->rows, top + i) - s->first], -1);
}

// Gives C' in one of this rank's columns, and clears what the panel has of that column.
static void prepare_column(const sweep *s, int column, const hb_dense *mirror) {
    const int node = hb_dealt_at(s->columns, column);
    if (node >= s->first && node < s->end) {
        const hb_dense all = hb_dense_part(&s->matrix, 0, column, s->matrix.rows, 1);
        hb_dense_clear(&all);
        hb_dense_clear(mirror);
        hb_dense_set(mirror, s->slots[node - s->first], 0, -1);
        return;
    }
    const int rank = column % s->rows.hands;
    const int end = s->starts[rank] + s->counts[rank];
    const int count = hb_dealt_before(mirroring(s, rank), (int)s->matrix.columns);
    copy_column(&s->mirrored, end - count + column / s->rows.hands, mirror, 0);
    if (node < s->front->pivot_count) {
        const hb_dense part = hb_dense_part(&s->matrix, hb_dealt_before(s->rows, s->first), column,
                                            in_panel(s, s->rows), 1);
        hb_dense_clear(&part);
    }
}

static void update_columns(const void *job, int first, int count) {
    const sweep *const s = job;
    const int64_t width = s->panel.columns;
    _Alignas(HB_CACHE_LINE) double complex room[2][HB_PANEL * PIECE];
    const hb_dense mirror = hb_dense_on(room[0], HB_DOUBLE, width, count, HB_PANEL);
    const hb_dense solved = hb_dense_on(room[1], HB_DOUBLE, width, count, HB_PANEL);
    for (int j = 0; j < count; j++) {
        const hb_dense column = hb_dense_part(&mirror, 0, j, width, 1);
        prepare_column(s, first + j, &column);
    }
    s->kernels->multiply((hb_product){1}, &s->inverse, &mirror, &solved);
    const int64_t line = HB_CACHE_LINE / sizeof(double);
    const int64_t top = hb_top_row(s->front, first) / line * line;
    const hb_dense c = hb_dense_part(&s->panel, top, 0, s->matrix.rows - top, width);
    const hb_dense updated = hb_dense_part(&s->matrix, top, first, c.rows, count);
    s->kernels->multiply((hb_product){-1, .add = true}, &c, &solved, &updated);
}

static void store_columns(const void *job, int first, int count) {
    const sweep *const s = job;
    const hb_panel stored = hb_shared_panel(s->tree, s->front);
    const hb_dense *const parts[] = {&stored.inverse, &stored.coupling};
    for (int64_t i = 0, top = 0; i < 2; top += parts[i++]->rows) {
        const hb_dense from = hb_dense_part(&s->matrix, top, first, parts[i]->rows, count);
        const hb_dense to = hb_dense_part(parts[i], 0, first, from.rows, count);
        s->tree->kernels->narrow(&from, &to);
    }
}

static void begin_panel(sweep *s, int first) {
    const int width = hb_panel_width(s->front, first);
    const hb_dense *const m = &s->matrix;
    s->first = first;
    s->end = first + width;
    const sweep_places at = places_for(s->front);
    double complex *const start = (double complex *)m->re;
    s->panel = hb_dense_on(start + at.panel, HB_DOUBLE, m->rows, width, hb_column_room(m->rows));
    s->mirrored =
        hb_dense_on(start + at.mirrored, HB_DOUBLE, width, m->columns + HB_PANEL, HB_PANEL);
    s->inverse = hb_dense_on(start + at.inverse, HB_DOUBLE, width, width, HB_PANEL);
    s->counts = (int *)(start + at.counts);
    s->starts = s->counts + s->columns.hands; // there are no more rows of ranks than columns
}

bool hb_sweep(const hb_tree *tree, const hb_front *f, const hb_dense *matrix) {
    const hb_sharing *const sharing = f->sharing;
    sweep s = {tree,
               f,
               tree->grid->context->backend->kernels[HB_DOUBLE]->dense,
               sharing->rows,
               sharing->columns,
               *matrix};
    const int threads = hb_threads_for(f->threads, matrix->rows * matrix->columns);
    const double p_size = hb_largest_on_diagonal(f, matrix);
    bool regular = true;
    for (int first = 0; first < f->pivot_count; first += HB_PANEL) {
        begin_panel(&s, first);
        gather_panel(&s);
        gather_mirrored(&s);
        regular = invert_panel(&s) && regular;
        replace_own_rows(&s);
        hb_share_out(threads, (int)matrix->columns, PIECE, update_columns, &s);
    }
    hb_share_out(threads, hb_own_columns(f, f->pivot_count), PIECE, store_columns, &s);
    hb_split_shared_inverse(tree, f, p_size, matrix);
    return regular;
}
