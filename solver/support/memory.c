// Memory for the solver's arrays.
#include "solver/support/memory.h"

#include "kernels/field.h"

#include <stdlib.h>
#include <sys/mman.h>

static const size_t HUGE_PAGE = (size_t)2 << 20U;
enum { POOL_PAGES = 4 };

// AddressSanitizer finds overruns only between separate allocations.
#if defined(__SANITIZE_ADDRESS__)
enum { POOLING = false };
#elif defined(__has_feature)
enum { POOLING = !__has_feature(address_sanitizer) };
#else
enum { POOLING = true };
#endif

// Huge pages save most of the page faults of a short solve, and the TLB misses of a long one.
// What calloc gave is noted just before the aligned memory.
void *hb_zeros_create(size_t bytes) {
    const bool huge = bytes >= HUGE_PAGE / 2;
    const size_t alignment = huge ? HUGE_PAGE : HB_CACHE_LINE;
    char *const start = bytes < SIZE_MAX / 2 ? calloc(1, bytes + (huge ? 2 : 1) * alignment) : NULL;
    if (!start)
        return NULL;
    void **const memory = (void **)(start + alignment - (uintptr_t)start % alignment);
    memory[-1] = start;
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, (bytes + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memory;
}

void hb_zeros_free(void *zeros) {
    if (zeros)
        free(((void **)zeros)[-1]);
}

// On many ranks every field is small, and on pages of its own each would miss the TLB.
void *hb_pooled_zeros(hb_pool *pool, size_t bytes, void **owned) {
    if (bytes >= HUGE_PAGE || !POOLING)
        return *owned = hb_zeros_create(bytes);
    const size_t share = (size_t)hb_round_up((int64_t)bytes, HB_CACHE_LINE);
    *owned = NULL;
    if (share > pool->room) {
        *owned = hb_zeros_create(POOL_PAGES * HUGE_PAGE);
        if (!*owned)
            return NULL;
        *pool = (hb_pool){*owned, POOL_PAGES * HUGE_PAGE};
    }
    pool->room -= share;
    pool->next += share;
    return pool->next - share;
}
