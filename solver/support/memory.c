// Memory for large arrays.
#include "solver/support/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

static const size_t HUGE_PAGE = (size_t)2 << 20U;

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
