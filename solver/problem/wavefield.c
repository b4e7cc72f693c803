// Writing wavefields to a complex128 .npy file.
#include "solver/problem/wavefield.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { HEADER_BYTES = 128, PREAMBLE_BYTES = 10 };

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

// Writes `rows` runs of `length` bytes, `pitch` bytes apart in the file.
static hb_status write_rows(const hb_wavefield *w, const void *data, int64_t rows, int64_t length,
                            int64_t offset, int64_t pitch, hb_message *message) {
    const int descriptor = open(w->file.draft, O_WRONLY);
    if (descriptor < 0)
        return hb_cannot_write(w->file.target, message);
    // NFS needs the lock to merge writes to one page. File systems without locks need none.
    fcntl(descriptor, F_SETLKW,
          &(struct flock){
              .l_type = F_WRLCK, .l_start = offset, .l_len = (rows - 1) * pitch + length});
    bool written = true;
    for (int64_t row = 0; written && row < rows; row++)
        written =
            write_at(descriptor, (const char *)data + row * length, length, offset + row * pitch);
    return close(descriptor) == 0 && written ? HB_OK : hb_cannot_write(w->file.target, message);
}

static hb_status create(hb_wavefield *w, const char *path, const hb_problem *problem, int fields,
                        hb_message *message) {
    char leading[16] = "";
    if (fields > 1)
        snprintf(leading, sizeof leading, "%d, ", fields);
    char header[HEADER_BYTES] = "\x93NUMPY\1";
    header[8] = HEADER_BYTES - PREAMBLE_BYTES;
    const int end =
        PREAMBLE_BYTES + snprintf(header + PREAMBLE_BYTES, HEADER_BYTES - PREAMBLE_BYTES,
                                  "{'descr': '%cc16', 'fortran_order': False, 'shape': (%s%" PRId64
                                  ", %" PRId64 "), }",
                                  __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', leading,
                                  problem->nz, problem->nx);
    memset(header + end, ' ', (size_t)(HEADER_BYTES - end));
    header[HEADER_BYTES - 1] = '\n';
    HB_TRY(hb_whole_file_begin(&w->file, path, message));
    const hb_status status = write_rows(w, header, 1, HEADER_BYTES, 0, 0, message);
    return status == HB_OK ? HB_OK : hb_whole_file_end(&w->file, status, message);
}

static bool is_first_rank(MPI_Comm comm) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

hb_status hb_wavefield_begin(hb_wavefield *w, MPI_Comm comm, const char *path,
                             const hb_problem *problem, int fields, hb_message *message) {
    *w = (hb_wavefield){.comm = comm};
    HB_TRY(hb_agree(comm, is_first_rank(comm) ? create(w, path, problem, fields, message) : HB_OK,
                    message));
    MPI_Bcast(&w->file, (int)sizeof w->file, MPI_BYTE, 0, comm);
    return HB_OK;
}

hb_status hb_wavefield_write(const hb_wavefield *w, const hb_problem *problem, int index,
                             const double complex *u, hb_message *message) {
    const hb_block b = problem->block;
    const int64_t size = sizeof *u;
    const int64_t first = (index * problem->nz + b.z0) * problem->nx + b.x0;
    return hb_agree(w->comm,
                    write_rows(w, u, b.nz, b.nx * size, HEADER_BYTES + first * size,
                               problem->nx * size, message),
                    message);
}

hb_status hb_wavefield_end(const hb_wavefield *w, hb_status status, hb_message *message) {
    return hb_agree(w->comm,
                    is_first_rank(w->comm) ? hb_whole_file_end(&w->file, status, message) : status,
                    message);
}
