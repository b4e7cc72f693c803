// The threads that run a kernel, and their working memory.
#ifndef HB_KERNELS_TEAM_H
#define HB_KERNELS_TEAM_H

#include "kernels/field.h"

enum { HB_TILE_MULTIPLE = 2 * HB_ROW_ALIGN, HB_DEFAULT_TILE = 8192 };

// Below this, waking the other threads costs more than they save.
enum { HB_THREADED_NODES = 4096 };

// A grid kernel can be run in two parts, of which the inner one uses no halo.
typedef enum { HB_WHOLE, HB_INNER, HB_RIM } hb_part;

// It keeps clear of the sides that have a neighbour, and its columns divide into whole vectors. In
// 3D, where rows are short, it has whole rows, and so does use the halo at their ends.
hb_box hb_inner_part(const hb_layout *g);

typedef struct {
    int threads;
    int64_t tile_width;   // a tile's nodes at one depth; a multiple of HB_TILE_MULTIPLE
    void *scratch;        // 64-byte aligned, shared out evenly among the threads
    size_t scratch_bytes; // at least what the back end's scratch_bytes() asks for
    hb_part part;         // the plain back end always does the whole
} hb_team;

// One thread's work on some nodes of the block, which may be none.
typedef void hb_task(const void *job, hb_box nodes, void *scratch);

// Runs `task` on a strip of depths per thread, with subnormal numbers flushed to zero. A thread
// gets the same rows in every kernel, which keeps them in its cache and on its memory node. Returns
// the number of threads used: small blocks get one.
int hb_team_run(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job);

void *hb_team_scratch(const hb_team *team, int thread);

// Adds each thread's `part` to the shared `sum`, in the order of the threads' numbers. All threads
// of a parallel region call it. OpenMP's reduction(+) adds in the order in which they happen to
// finish, so that its last bits differ from run to run.
void hb_add_in_thread_order(double complex *sum, double complex part);

// Damped waves underflow, and arithmetic on subnormal numbers is very slow. Switches this thread
// to flushing them, and returns the mode to restore.
uint64_t hb_flush_subnormals(void);
void hb_restore_subnormals(uint64_t mode);

#endif
