// Writing wavefields to a complex128 .npy file.
#include "bench/solve/wavefield.h"

#include "bench/solve/stripe.h"
#include "bench/support/strings.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PREAMBLE_BYTES = 10 };

static bool write_at(int descriptor, const void *data, int64_t bytes, int64_t offset) {
    for (int64_t done = 0; done < bytes;) {
        const ssize_t count =
            pwrite(descriptor, (const char *)data + done, (size_t)(bytes - done), offset + done);
        if (count < 0)
            return false;
        done += count;
    }
    return true;
}

static hb_status write_piece(const wavefield *w, const void *data, int64_t bytes, int64_t offset,
                             hb_message *message) {
    if (bytes == 0)
        return HB_OK;
    const int descriptor = open(w->file.draft, O_WRONLY);
    if (descriptor < 0)
        return cannot_write(w->file.target, message);
    // NFS needs the lock to merge writes to one page. File systems without locks need none.
    fcntl(descriptor, F_SETLKW,
          &(struct flock){.l_type = F_WRLCK, .l_start = offset, .l_len = bytes});
    const bool written = write_at(descriptor, data, bytes, offset);
    return close(descriptor) == 0 && written ? HB_OK : cannot_write(w->file.target, message);
}

void npy_complex_header(const char *shape, char header[NPY_HEADER_BYTES]) {
    static const char preamble[PREAMBLE_BYTES] = {
        '\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_BYTES - PREAMBLE_BYTES, 0};
    const char *const dictionary =
        format("{'descr': '%cc16', 'fortran_order': False, 'shape': (%s), }",
               __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', shape);
    const int room = NPY_HEADER_BYTES - PREAMBLE_BYTES;
    memcpy(header, preamble, PREAMBLE_BYTES);
    memcpy(header + PREAMBLE_BYTES, format("%-*s\n", room - 1, dictionary), (size_t)room);
}

static hb_status create(wavefield *w, const char *path, const hb_problem_3d *problem, int sources,
                        hb_message *message) {
    char header[NPY_HEADER_BYTES];
    npy_complex_header(
        format("%s%" PRId64 ", %s%" PRId64, sources > 1 ? format("%d, ", sources) : "", problem->nz,
               problem->ny > 1 ? format("%" PRId64 ", ", problem->ny) : "", problem->nx),
        header);
    TRY(whole_file_begin(&w->file, path, message));
    const hb_status status = write_piece(w, header, NPY_HEADER_BYTES, 0, message);
    return status == HB_OK ? HB_OK : whole_file_end(&w->file, status, message);
}

static bool is_first_rank(MPI_Comm comm) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

hb_status wavefield_begin(wavefield *w, MPI_Comm comm, const char *path,
                          const hb_problem_3d *problem, int sources, hb_message *message) {
    *w = (wavefield){.comm = comm};
    TRY(agree(comm, is_first_rank(comm) ? create(w, path, problem, sources, message) : HB_OK,
              message));
    MPI_Bcast(&w->file, (int)sizeof w->file, MPI_BYTE, 0, comm);
    return HB_OK;
}

hb_status wavefield_write(const wavefield *w, const hb_problem_3d *problem, int index,
                          const double complex *u, hb_message *message) {
    stripe own;
    TRY(stripe_gather(w->comm, problem, u, &own, message));
    const int64_t row_bytes = problem->nx * (int64_t)sizeof *u;
    const hb_status status = write_piece(
        w, own.values, own.rows * row_bytes,
        NPY_HEADER_BYTES + (index * problem->nz * problem->ny + own.first_row) * row_bytes,
        message);
    free(own.storage);
    return agree(w->comm, status, message);
}

hb_status wavefield_end(const wavefield *w, hb_status status, hb_message *message) {
    return agree(w->comm,
                 is_first_rank(w->comm) ? whole_file_end(&w->file, status, message) : status,
                 message);
}
