// How the ranks and threads below a front share it.
#include "solver/direct/sharing.h"

const hb_sharing hb_unspread = {.rows = {1, 1, 0}, .columns = {1, 1, 0}};

// The squarer the grid, the less each rank must hear of a panel.
hb_sharing hb_sharing_on(MPI_Comm comm) {
    int rank = 0;
    int ranks = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    int rows = 1;
    for (int more = 2; more * more <= ranks; more++)
        if (ranks % more == 0)
            rows = more;
    const int columns = ranks / rows;
    return (hb_sharing){comm, {columns, rows, rank / columns}, {1, columns, rank % columns}};
}

int hb_threads_for(int threads, int64_t entries) {
    enum { FEWEST_ENTRIES = 8192 };
    return (int)hb_max(hb_min(threads, entries / FEWEST_ENTRIES), 1);
}

typedef struct {
    int threads, count, piece;
    hb_piece *work;
    const void *job;
} pieces;

// A thread's pieces are spread over the whole, which evens out a triangle's.
static void take_pieces(const pieces *p, int thread) {
    for (int first = thread * p->piece; first < p->count; first += p->threads * p->piece)
        p->work(p->job, first, (int)hb_min(p->piece, p->count - first));
}

void hb_share_out(int threads, int count, int piece, hb_piece *work, const void *job) {
    const pieces all = {threads, count, piece, work, job};
    if (threads == 1) {
        take_pieces(&all, 0);
        return;
    }
#pragma omp taskgroup
    {
        for (int thread = 1; thread < threads && thread * piece < count; thread++) {
#pragma omp task shared(all) firstprivate(thread)
            take_pieces(&all, thread);
        }
        take_pieces(&all, 0);
    }
}
