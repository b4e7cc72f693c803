// The threads that run a kernel, and their working memory.
#include "kernels/team.h"

#include <omp.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

static const uint64_t FLUSH_BITS = 0x8040; // MXCSR: flush to zero, denormals are zero

static uint64_t arithmetic_mode(void) {
    return _mm_getcsr();
}

void hb_restore_subnormals(uint64_t mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
static const uint64_t FLUSH_BITS = 0x1000000; // FPCR: flush to zero

static uint64_t arithmetic_mode(void) {
    uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

void hb_restore_subnormals(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
static const uint64_t FLUSH_BITS = 0;

static uint64_t arithmetic_mode(void) {
    return 0;
}

void hb_restore_subnormals(uint64_t mode) {
    (void)mode;
}
#endif

uint64_t hb_flush_subnormals(void) {
    const uint64_t mode = arithmetic_mode();
    hb_restore_subnormals(mode | FLUSH_BITS);
    return mode;
}

void *hb_team_scratch(const hb_team *team, int thread) {
    const size_t share = team->scratch_bytes / (size_t)team->threads / 64 * 64;
    return (char *)team->scratch + (size_t)thread * share;
}

void hb_add_in_thread_order(double complex *sum, double complex part) {
    const int threads = omp_get_num_threads();
#pragma omp for ordered schedule(static, 1)
    for (int thread = 0; thread < threads; thread++) {
#pragma omp ordered
        *sum += part;
    }
}

hb_box hb_inner_part(const hb_layout *g) {
    const int64_t clear = INT64_C(2) * HB_HALO;
    const hb_box grid = hb_whole_grid(g);
    hb_box inner = hb_local_block(g);
    for (hb_axis axis = hb_dimensions(g->global) == 2 ? HB_X : HB_Y; axis < HB_AXES; axis++) {
        const int64_t multiple = axis == HB_X ? HB_TILE_MULTIPLE : 1;
        if (grid.begin.at[axis] < 0)
            inner.begin.at[axis] = hb_round_up(clear, multiple);
        if (grid.end.at[axis] > g->size.at[axis])
            inner.end.at[axis] = (g->size.at[axis] - clear) / multiple * multiple;
    }
    return inner;
}

// The rim is peeled off one axis after another, so that as much as possible lies in whole rows.
static void run_rim(hb_box strip, hb_box inner, hb_task *task, const void *job, void *scratch) {
    for (int axis = HB_Z; axis >= HB_X; axis--) {
        hb_box before = strip;
        hb_box after = strip;
        before.end.at[axis] = hb_min(strip.end.at[axis], inner.begin.at[axis]);
        after.begin.at[axis] = hb_max(strip.begin.at[axis], inner.end.at[axis]);
        task(job, before, scratch);
        task(job, after, scratch);
        strip.begin.at[axis] = hb_max(strip.begin.at[axis], inner.begin.at[axis]);
        strip.end.at[axis] = hb_min(strip.end.at[axis], inner.end.at[axis]);
    }
}

static void run_strip(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job,
                      int thread, int threads) {
    const int64_t depth = grid->size.z;
    const hb_box strip = hb_box_slice(hb_local_block(grid), HB_Z, depth * thread / threads,
                                      depth * (thread + 1) / threads);
    void *const scratch = hb_team_scratch(team, thread);
    const uint64_t mode = hb_flush_subnormals();
    if (team->part == HB_INNER)
        task(job, hb_box_overlap(strip, hb_inner_part(grid)), scratch);
    else if (team->part == HB_RIM && hb_box_nodes(hb_inner_part(grid)) > 0)
        run_rim(strip, hb_inner_part(grid), task, job, scratch);
    else
        task(job, strip, scratch);
    hb_restore_subnormals(mode);
}

int hb_team_run(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job) {
    int used = 1;
    if (team->threads == 1 || hb_nodes(grid->size) < HB_THREADED_NODES) {
        run_strip(team, grid, task, job, 0, 1);
        return used;
    }
#pragma omp parallel num_threads(team->threads)
    {
        if (omp_get_thread_num() == 0)
            used = omp_get_num_threads();
        run_strip(team, grid, task, job, omp_get_thread_num(), omp_get_num_threads());
    }
    return used;
}
