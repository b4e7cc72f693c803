// Memory for the solver's arrays.
#ifndef HB_SUPPORT_MEMORY_H
#define HB_SUPPORT_MEMORY_H

#include "solver/helmbench.h"

// The unused part of a run of huge pages that small arrays share. It starts empty.
typedef struct {
    char *next;
    size_t room;
} hb_pool;

// Like hb_zeros_create, but *owned is what to pass to hb_zeros_free. That may be NULL, or stand for
// later arrays too: free the newest first.
void *hb_pooled_zeros(hb_pool *pool, size_t bytes, void **owned);

#endif
