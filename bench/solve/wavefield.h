// Writing wavefields as complex128 .npy, or as .vti for ParaView. Each rank writes its own stripe.
#ifndef BENCH_SOLVE_WAVEFIELD_H
#define BENCH_SOLVE_WAVEFIELD_H

#include "bench/solve/case.h"
#include "bench/text/bytes.h"

#include <complex.h>

typedef struct {
    const hb_problem_3d *problem;
    const char *name, *draft; // the file that the user knows, and the one that is written to
    bool is_vti;
    size_t sources;
    int64_t header_bytes;
} wavefield;

bool wavefield_is_vti(const solve_settings *settings);

// Of a file that so far holds the sources that are `done`; its length does not depend on them. A
// .npy has the shape (nz, nx) or (nz, ny, nx). With several sources, their number comes before
// that.
file_bytes wavefield_header(const solve_case *c, size_t sources, size_t done);

wavefield wavefield_of(const solve_case *c, size_t sources, const char *draft);

// Where a source begins in the file; for the one after the last, where the file ends.
int64_t wavefield_offset(const wavefield *w, size_t source);

// Collective. The blocks must be those of hb_decompose. The field is on the disk when it returns.
hb_status wavefield_write(MPI_Comm comm, const wavefield *w, size_t source, const double complex *u,
                          hb_message *message);

#endif
