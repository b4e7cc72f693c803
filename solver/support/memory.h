// Memory for large arrays.
#ifndef HB_SUPPORT_MEMORY_H
#define HB_SUPPORT_MEMORY_H

#include <stddef.h>

// Each field starts this much further into a page than the one before, so that the same node of
// different fields falls into different cache sets.
enum { HB_PAGE = 4096, HB_STAGGER = 9 * 64 };

// Zeroed, 64-byte aligned memory, or NULL. Its pages are not touched, so they land near the threads
// that first use them. Pass *handle to free().
void *hb_aligned_zeros(size_t bytes, void **handle);

// The unused part of a run of huge pages that small arrays share. It starts empty.
typedef struct {
    char *next;
    size_t room;
} hb_pool;

// Like hb_aligned_zeros. A handle may be NULL, or stand for later arrays too: free the newest
// first.
void *hb_pooled_zeros(hb_pool *pool, size_t bytes, void **handle);

#endif
