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

// Below this, waking the other threads costs more than they save.
enum { THREADED_NODES = 4096 };

void *hb_team_scratch(const hb_team *team, int thread) {
    const size_t share = team->scratch_bytes / (size_t)team->threads / 64 * 64;
    return (char *)team->scratch + (size_t)thread * share;
}

static void run_strip(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job,
                      int thread, int threads) {
    const hb_box strip = {0, grid->nx, grid->nz * thread / threads,
                          grid->nz * (thread + 1) / threads};
    const uint64_t mode = hb_flush_subnormals();
    task(job, strip, hb_team_scratch(team, thread));
    hb_restore_subnormals(mode);
}

int hb_team_run(const hb_team *team, const hb_layout *grid, hb_task *task, const void *job) {
    int used = 1;
    if (team->threads == 1 || grid->nx * grid->nz < THREADED_NODES) {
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
