// What tells one survey from another.
#include "bench/solve/identity.h"

#include "bench/text/bytes.h"
#include "bench/text/number.h"

#include <inttypes.h>
#include <string.h>

static const char *checksum_text(uint64_t sum) {
    return format(CHECKSUM_MARK "%016" PRIx64, sum);
}

static const char *array_identity(const void *items, size_t count, size_t size) {
    return items ? checksum_text(checksum_of(CHECKSUM_START, items, count * size)) : "none";
}

static const char *names_identity(list names) {
    uint64_t sum = CHECKSUM_START;
    for (size_t i = 0; i < names.count; i++)
        sum = checksum_of(sum, names.items[i], strlen(names.items[i]) + 1);
    return names.count > 0 ? checksum_text(sum) : "none";
}

record case_identity(const solve_case *c, size_t sources, bool of_traces) {
    const hb_problem_3d *const p = &c->problem;
    record r = {0};
    record_set(&r, "problem", c->settings.problem ? c->model.name : "own model");
    record_set(&r, c->settings.k != 0 ? "wavenumber" : "frequency", number_text(c->scale));
    record_set(&r, "top", p->free_surface ? "free" : "absorbing");
    record_set(&r, "q", p->quality != 0 ? number_text(p->quality) : "none");
    record_set(&r, "scheme", c->resolved.scheme);
    record_set(&r, "precond", c->resolved.precond);
    record_set(&r, "tolerance", number_text(c->resolved.tol));
    record_set(&r, "grid", size_text(grid_of(p)));
    record_set(&r, "spacing", number_text(p->spacing));
    record_set(&r, "origin", case_point_text(c, case_coordinates(c, (hb_point_3d){0})));
    record_set(&r, "source count", format("%zu", sources));
    record_set(&r, "source positions",
               array_identity(c->sources.items, c->sources.count, sizeof(hb_point_3d)));
    record_set(&r, "amplitudes",
               array_identity(c->source_labels.amplitudes, c->sources.count, sizeof(double)));
    if (!of_traces)
        return r;
    record_set(&r, "receiver count", format("%zu", c->receivers.count));
    record_set(&r, "receiver positions",
               array_identity(c->receivers.items, c->receivers.count, sizeof(hb_point_3d)));
    if (ends_with(c->settings.traces, ".csv")) {
        record_set(&r, "source names", names_identity(c->source_labels.names));
        record_set(&r, "receiver names", names_identity(c->receiver_labels.names));
    }
    return r;
}

// The last step of SplitMix64, after which every bit depends on every other.
static uint64_t mixed(uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
}

// A sum of integers does not depend on its order. The wavenumbers count in single precision, since
// another processor's mathematical library may round their last bit the other way.
const char *medium_identity(MPI_Comm comm, const hb_problem_3d *problem) {
    const hb_box grid = {.end = grid_of(problem)};
    const hb_box block = block_of(problem);
    const double *k = problem->wavenumber;
    uint64_t sum = 0;
    for (int64_t row = 0; row < hb_box_rows(block); row++) {
        const int64_t first = hb_box_place(grid, hb_row_start(block, row));
        for (int64_t place = first; place < first + problem->block.nx; place++) {
            const union {
                float value;
                uint32_t bits;
            } rounded = {(float)*k++};
            sum += mixed(mixed((uint64_t)place) + rounded.bits);
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm);
    return checksum_text(sum);
}
