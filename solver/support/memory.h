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

#endif
