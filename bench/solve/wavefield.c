// Writing wavefields as complex128 .npy, or as .vti for ParaView.
#include "bench/solve/wavefield.h"

#include "bench/solve/npy_header.h"
#include "bench/solve/stripe.h"
#include "bench/solve/vti.h"
#include "bench/text/whole_file.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool wavefield_is_vti(const solve_settings *settings) {
    return ends_with(settings->output, ".vti");
}

file_bytes wavefield_header(const solve_case *c, size_t sources, size_t done) {
    const hb_problem_3d *const p = &c->problem;
    if (wavefield_is_vti(&c->settings)) {
        const char *const text = vti_header(c, sources, done);
        return (file_bytes){text, strlen(text)};
    }
    return npy_complex_header(format("%s%" PRId64 ", %s%" PRId64,
                                     sources > 1 ? format("%zu, ", done) : "", p->nz,
                                     p->ny > 1 ? format("%" PRId64 ", ", p->ny) : "", p->nx));
}

wavefield wavefield_of(const solve_case *c, size_t sources, const char *draft) {
    const void *const mark = memory_mark();
    const int64_t header_bytes = (int64_t)wavefield_header(c, sources, 0).length;
    release_since(mark);
    return (wavefield){&c->problem, c->settings.output, draft, wavefield_is_vti(&c->settings),
                       sources,     header_bytes};
}

int64_t wavefield_offset(const wavefield *w, size_t source) {
    const int64_t each = w->is_vti
                             ? 2 * vti_array_bytes(w->problem)
                             : hb_nodes(grid_of(w->problem)) * (int64_t)sizeof(double complex);
    const bool has_ending = w->is_vti && source == w->sources;
    return w->header_bytes + (int64_t)source * each +
           (has_ending ? (int64_t)strlen(VTI_ENDING) : 0);
}

// NFS needs the lock to merge writes to one page. File systems without locks need none.
static bool write_locked(int descriptor, const void *data, int64_t bytes, int64_t offset) {
    struct flock range = {.l_type = F_WRLCK, .l_start = offset, .l_len = bytes};
    fcntl(descriptor, F_SETLKW, &range);
    if (!write_at(descriptor, data, bytes, offset))
        return false;
    range.l_type = F_UNLCK;
    fcntl(descriptor, F_SETLK, &range);
    return true;
}

// The parts are pulled apart a chunk at a time, so that no second copy of the stripe is needed.
static bool write_vti_stripe(int descriptor, const wavefield *w, size_t source, const stripe *own) {
    enum { CHUNK = 1 << 19 };
    const int64_t first = own->first_row * w->problem->nx;
    const int64_t count = own->rows * w->problem->nx;
    const int64_t array_bytes = vti_array_bytes(w->problem);
    const int64_t size = sizeof(double);
    const uint64_t value_bytes = (uint64_t)array_bytes - sizeof value_bytes;
    const void *const mark = memory_mark();
    double *const chunk = allocate((size_t)hb_min(count, CHUNK), sizeof *chunk);
    bool written = true;
    int64_t array = wavefield_offset(w, source);
    for (int part = 0; written && part < 2; part++, array += array_bytes) {
        const int64_t values = array + (int64_t)sizeof value_bytes;
        written = first > 0 || write_locked(descriptor, &value_bytes, sizeof value_bytes, array);
        for (int64_t at = 0; written && at < count; at += CHUNK) {
            const int64_t length = hb_min(count - at, CHUNK);
            for (int64_t i = 0; i < length; i++)
                chunk[i] = part == 0 ? creal(own->values[at + i]) : cimag(own->values[at + i]);
            written = write_locked(descriptor, chunk, length * size, values + (first + at) * size);
        }
    }
    release_since(mark);
    if (written && first == 0 && source + 1 == w->sources)
        return write_locked(descriptor, VTI_ENDING, (int64_t)strlen(VTI_ENDING), array);
    return written;
}

static bool write_npy_stripe(int descriptor, const wavefield *w, size_t source, const stripe *own) {
    const int64_t row_bytes = w->problem->nx * (int64_t)sizeof *own->values;
    return write_locked(descriptor, own->values, own->rows * row_bytes,
                        wavefield_offset(w, source) + own->first_row * row_bytes);
}

// Each rank flushes its own stripe, since no other can reach the cache of its node.
static hb_status write_stripe(const wavefield *w, size_t source, const stripe *own,
                              hb_message *message) {
    const int descriptor = open(w->draft, O_WRONLY);
    if (descriptor < 0)
        return cannot_write(w->name, message);
    const bool written =
        (w->is_vti ? write_vti_stripe : write_npy_stripe)(descriptor, w, source, own) &&
        fdatasync(descriptor) == 0;
    return close(descriptor) == 0 && written ? HB_OK : cannot_write(w->name, message);
}

hb_status wavefield_write(MPI_Comm comm, const wavefield *w, size_t source, const double complex *u,
                          hb_message *message) {
    stripe own;
    TRY(stripe_gather(comm, w->problem, u, &own, message));
    const hb_status status = own.rows > 0 ? write_stripe(w, source, &own, message) : HB_OK;
    free(own.storage);
    return agree(comm, status, message);
}
