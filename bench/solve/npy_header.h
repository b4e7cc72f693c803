// The header of a .npy file of complex128.
#ifndef BENCH_SOLVE_NPY_HEADER_H
#define BENCH_SOLVE_NPY_HEADER_H

#include "bench/text/bytes.h"

enum { NPY_HEADER_BYTES = 128 };

// `shape` is written as in "3, 4".
file_bytes npy_complex_header(const char *shape);

#endif
