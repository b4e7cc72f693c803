// Writing wavefields to a complex128 .npy file. Each rank writes one piece, and the file
// appears whole or not at all. The wavefield's functions are collective.
#ifndef BENCH_SOLVE_WAVEFIELD_H
#define BENCH_SOLVE_WAVEFIELD_H

#include "bench/text/whole_file.h"

#include <complex.h>

typedef struct {
    MPI_Comm comm;
    whole_file file;
} wavefield;

// The shape is (nz, nx) or (nz, ny, nx). With several sources, their number comes before that.
hb_status wavefield_begin(wavefield *w, MPI_Comm comm, const char *path,
                          const hb_problem_3d *problem, int sources, hb_message *message);

// The blocks must be those of hb_decompose.
hb_status wavefield_write(const wavefield *w, const hb_problem_3d *problem, int index,
                          const double complex *u, hb_message *message);

// Keeps the file only if `status` is HB_OK.
hb_status wavefield_end(const wavefield *w, hb_status status, hb_message *message);

enum { NPY_HEADER_BYTES = 128 };

// Of any complex128 array, whose `shape` is written as in "3, 4".
void npy_complex_header(const char *shape, char header[NPY_HEADER_BYTES]);

#endif
