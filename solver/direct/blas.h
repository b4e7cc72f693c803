// The threads of the BLAS that MUMPS calls.
#ifndef HB_DIRECT_BLAS_H
#define HB_DIRECT_BLAS_H

#include <stdbool.h>

// OpenBLAS keeps threads of its own, which would compete with ours. With another BLAS these are
// NULL.
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));
int openblas_get_parallel(void) __attribute__((weak));

// Whether those threads are apart from OpenMP's, as they are in Debian's usual build.
static inline bool hb_blas_has_own_threads(void) {
    enum { POSIX_THREADS = 1 };
    return openblas_get_parallel && openblas_get_parallel() == POSIX_THREADS;
}

// Returns the number to restore.
static inline int hb_blas_use_threads(int threads) {
    if (!openblas_get_num_threads || !openblas_set_num_threads)
        return 1;
    const int before = openblas_get_num_threads();
    openblas_set_num_threads(threads);
    return before;
}

#endif
