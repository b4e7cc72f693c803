// The BLAS and LAPACK routines in use, by their Fortran names, which every vendor provides.
#ifndef HB_DIRECT_BLAS_H
#define HB_DIRECT_BLAS_H

#include <complex.h>
#include <stddef.h>

void zgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const double complex *alpha, const double complex *a, const int *lda,
            const double complex *b, const int *ldb, const double complex *beta, double complex *c,
            const int *ldc, size_t transa_length, size_t transb_length);
void zgetrf_(const int *m, const int *n, double complex *a, const int *lda, int *ipiv, int *info);
void zgetri_(const int *n, double complex *a, const int *lda, const int *ipiv, double complex *work,
             const int *lwork, int *info);

// OpenBLAS keeps threads of its own, which would compete with ours. With another BLAS these are
// NULL.
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

// Returns the number to restore.
static inline int hb_blas_use_threads(int threads) {
    if (!openblas_get_num_threads || !openblas_set_num_threads)
        return 1;
    const int before = openblas_get_num_threads();
    openblas_set_num_threads(threads);
    return before;
}

#endif
