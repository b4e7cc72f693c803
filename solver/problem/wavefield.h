// Writing wavefields to a complex128 .npy file. Each rank writes one piece, and the file
// appears whole or not at all. All three functions are collective.
#ifndef HB_PROBLEM_WAVEFIELD_H
#define HB_PROBLEM_WAVEFIELD_H

#include "solver/support/whole_file.h"

#include <complex.h>

typedef struct {
    MPI_Comm comm;
    hb_whole_file file;
} hb_wavefield;

// The shape is (nz, nx) for one field, and (fields, nz, nx) for more.
hb_status hb_wavefield_begin(hb_wavefield *w, MPI_Comm comm, const char *path,
                             const hb_problem *problem, int fields, hb_message *message);

// The blocks must be those of hb_decompose.
hb_status hb_wavefield_write(const hb_wavefield *w, const hb_problem *problem, int index,
                             const double complex *u, hb_message *message);

// Keeps the file only if `status` is HB_OK.
hb_status hb_wavefield_end(const hb_wavefield *w, hb_status status, hb_message *message);

#endif
