// Memory for large arrays.
#include "solver/support/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

static const size_t HUGE_PAGE = (size_t)2 << 20U;

// AddressSanitizer finds overruns only between separate allocations.
#if defined(__SANITIZE_ADDRESS__)
enum { POOLING = false };
#elif defined(__has_feature)
enum { POOLING = !__has_feature(address_sanitizer) };
#else
enum { POOLING = true };
#endif

// Huge pages save most of the page faults of a short solve, and the TLB misses of a long one.
void *hb_aligned_zeros(size_t bytes, void **handle) {
    const bool huge = bytes >= HUGE_PAGE / 2;
    const size_t alignment = huge ? HUGE_PAGE : 64;
    char *const start = *handle = calloc(1, bytes + (huge ? 2 : 1) * alignment);
    if (!start)
        return NULL;
    char *const memory = start + (alignment - (uintptr_t)start % alignment) % alignment;
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, (bytes + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memory;
}

// On many ranks every field is small, and on pages of its own each would miss the TLB.
void *hb_pooled_zeros(hb_pool *pool, size_t bytes, void **handle) {
    const size_t share = (bytes + 63) / 64 * 64;
    if (bytes >= HUGE_PAGE || !POOLING)
        return hb_aligned_zeros(bytes, handle);
    *handle = NULL;
    if (share > pool->room) {
        char *const fresh = hb_aligned_zeros(4 * HUGE_PAGE, handle);
        if (!fresh)
            return NULL;
        *pool = (hb_pool){fresh, 4 * HUGE_PAGE};
    }
    pool->room -= share;
    pool->next += share;
    return pool->next - share;
}
