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
    return (hb_box){g->x0 > 0 ? HB_TILE_MULTIPLE : 0,
                    g->x0 + g->nx < g->global_nx
                        ? (g->nx - clear) / HB_TILE_MULTIPLE * HB_TILE_MULTIPLE
                        : g->nx,
                    g->z0 > 0 ? clear : 0, g->z0 + g->nz < g->global_nz ? g->nz - clear : g->nz};
}

static void run_strip(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job,
                      int thread, int threads) {
    const hb_box strip = {0, grid->nx, grid->nz * thread / threads,
                          grid->nz * (thread + 1) / threads};
    const uint64_t mode = hb_flush_subnormals();
    const hb_box in = hb_inner_part(grid);
    const hb_box rim[] = {{0, grid->nx, 0, in.z0},
                          {0, in.x0, in.z0, in.z1},
                          {in.x1, grid->nx, in.z0, in.z1},
                          {0, grid->nx, in.z1, grid->nz}};
    void *const scratch = hb_team_scratch(team, thread);
    if (team->part == HB_RIM && hb_box_nodes(in) > 0)
        for (int side = 0; side < 4; side++)
            task(job, hb_box_overlap(strip, rim[side]), scratch);
    else
        task(job, team->part == HB_INNER ? hb_box_overlap(strip, in) : strip, scratch);
    hb_restore_subnormals(mode);
}

int hb_team_run(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job) {
    int used = 1;
    if (team->threads == 1 || grid->nx * grid->nz < HB_THREADED_NODES) {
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
