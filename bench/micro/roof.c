// The machine's memory levels and roofs.
#include "bench/micro/roof.h"

#include "bench/machine.h"
#include "bench/micro/streams.h"
#include "bench/micro/timing.h"
#include "bench/process.h"
#include "kernels/kernels.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

const char *const level_names[] = {"L1", "L2", "L3", "DRAM", NULL};

enum { DRAM = LEVELS - 1, SAMPLES = 9 };

// Bytes of a first-level cache that the system does not report.
static const double SMALLEST_CACHE = 16384;

// A level's working set is so many times the cache below it. DRAM's also has a least size.
static const double BEYOND_A_CACHE = 3, BEYOND_ALL_CACHES = 8, LEAST_DRAM_PER_THREAD = 32e6;

// In seconds: the length of a run of likwid-bench, and the wait for one that hangs.
static const double LIKWID_RUN = 0.25, LIKWID_PATIENCE = 120;

// The seconds for which a bandwidth stays fresh; longer where it is slow to measure.
static const double BUILTIN_FRESH = 0.5, LIKWID_FRESH = 30;

roofs roofs_create(MPI_Comm comm, int node_ranks, int threads, bool likwid) {
    roofs r = {comm, threads, likwid};
    for (int level = 0; level < DRAM; level++) {
        const cache c = read_data_cache(SYSTEM_PROCESSORS, level + 1);
        const double bytes = cache_in_reach(&c, usable_processors(), node_ranks * threads);
        r.capacity[level] =
            fmax(bytes / node_ranks, level ? r.capacity[level - 1] : SMALLEST_CACHE);
    }
    r.capacity[DRAM] = INFINITY;
    MPI_Bcast(r.capacity, LEVELS, MPI_DOUBLE, 0, comm);
    return r;
}

double level_working_set(const roofs *r, int level) {
    static const double share[] = {0.5, 0.5, 0.25};
    if (level == DRAM)
        return fmax(BEYOND_ALL_CACHES * r->capacity[DRAM - 1], LEAST_DRAM_PER_THREAD * r->threads);
    return fmax(share[level] * r->capacity[level],
                level ? BEYOND_A_CACHE * r->capacity[level - 1] : 0);
}

int level_holding(const roofs *r, double bytes) {
    int level = 0;
    while (bytes > 2 * r->capacity[level])
        level++;
    return level;
}

typedef struct {
    stream_loop *loop;
    stream_kind kind;
    int threads;
    double *memory;
    int64_t n, sweeps; // doubles in each of a thread's two arrays, and passes over them in a call
    double amount;     // of one call on one thread
} stream_job;

static int64_t array_pitch(const stream_job *job) {
    return hb_round_up(job->n, HB_PAGE / 8) + HB_STAGGER / 8;
}

static void run_stream(void *data) {
    stream_job *const job = data;
#pragma omp parallel num_threads(job->threads)
    {
        double *const a = job->memory + 2 * array_pitch(job) * omp_get_thread_num();
        const bool untouched = a[0] == 0;
        for (int64_t i = 0; untouched && i < 2 * array_pitch(job); i++)
            a[i] = 1;
        double amount = 0;
        for (int64_t sweep = 0; sweep < job->sweeps; sweep++)
            amount += job->loop(job->kind, a, a + array_pitch(job), job->n);
#pragma omp master
        job->amount = amount;
    }
}

static stream_loop *fastest_loop(void) {
#if defined(__x86_64__)
    if (hb_backend_find("avx512"))
        return stream_avx512;
    if (hb_backend_find("avx2"))
        return stream_avx2;
#endif
    return stream_generic;
}

static double builtin_rate(const roofs *r, stream_kind kind, double bytes) {
    stream_job job = {fastest_loop(), kind, r->threads};
    job.n = hb_round_up((int64_t)(bytes / 16 / r->threads), STREAM_MULTIPLE) |
            STREAM_MULTIPLE;          // an odd multiple keeps the planes in different cache sets
    job.sweeps = 1 + 1000000 / job.n; // so that starting the threads does not count
    job.memory = hb_zeros_create((size_t)(16 * array_pitch(&job) * r->threads));
    if (!job.memory)
        out_of_memory();
    run_stream(&job);
    timing t = calibrate(r->comm, run_stream, &job);
    take_samples(r->comm, run_stream, &job, SAMPLES, &t);
    hb_zeros_free(job.memory);
    int ranks = 0;
    MPI_Comm_size(r->comm, &ranks);
    return job.amount * r->threads * ranks / t.seconds.median;
}

static const char *likwid_isa(void) {
    if (hb_backend_find("avx512"))
        return "avx512";
    return hb_backend_find("avx2") ? "avx" : "sse";
}

// `expected` is a rough rate, to set the length of the run.
static hb_status likwid_rate(const roofs *r, stream_kind kind, double bytes, double expected,
                             double *rate, hb_message *message) {
    static const char *const tests[STREAMS] = {"load", "ddot", "copy", "daxpy", "peakflops"};
    const char *const isa = likwid_isa();
    const bool fused = (kind == STREAM_AXPY || kind == STREAM_FMA) && !equal(isa, "sse");
    // The tunable gives it the huge pages that our fields have.
    const process p = {
        .arguments = split(format("likwid-bench -t %s_%s%s -i %.0f -w N:%.0fkB:%d", tests[kind],
                                  isa, fused ? "_fma" : "", ceil(LIKWID_RUN * expected / bytes),
                                  ceil(bytes / 1e3), r->threads),
                           " "),
        .environment = split("GLIBC_TUNABLES=glibc.malloc.hugetlb=1 LD_PRELOAD=", " "),
        .time_limit = LIKWID_PATIENCE};
    const process_result result = process_run(&p);
    const char *const label = kind == STREAM_FMA ? "MFlops/s:" : "MByte/s:";
    const char *const line = strstr(result.out, label);
    // It counts a copy's 8 bytes read and 8 written, but not the 8 of the write-allocate.
    const double uncounted = kind == STREAM_COPY ? 1.5 : 1;
    *rate = line ? 1e6 * strtod(line + strlen(label), NULL) * uncounted : 0;
    if (*rate > 0)
        return HB_OK;
    return FAIL(message, HB_FAILED, "'%s' failed (%s); use --roof builtin",
                shell_words(p.arguments), process_complaint(&result));
}

// The better of two kinds of loop.
static hb_status measure(const roofs *r, stream_kind first, stream_kind last, double bytes,
                         double *best, hb_message *message) {
    for (stream_kind kind = first; kind <= last; kind++) {
        double rate = builtin_rate(r, kind, bytes);
        if (r->likwid)
            TRY(likwid_rate(r, kind, bytes, kind == STREAM_FMA ? rate / 4 : rate, &rate, message));
        *best = fmax(*best, rate);
    }
    return HB_OK;
}

hb_status roofs_measure(roofs *r, int level, hb_message *message) {
    if (r->peak == 0)
        TRY(measure(r, STREAM_FMA, STREAM_FMA, level_working_set(r, 0), &r->peak, message));
    int fresh = r->load[level] > 0 &&
                MPI_Wtime() - r->measured_at[level] < (r->likwid ? LIKWID_FRESH : BUILTIN_FRESH);
    MPI_Bcast(&fresh, 1, MPI_INT, 0, r->comm);
    if (fresh)
        return HB_OK;
    r->load[level] = r->copy[level] = 0;
    const double bytes = level_working_set(r, level);
    TRY(measure(r, STREAM_LOAD, STREAM_DOT, bytes, &r->load[level], message));
    TRY(measure(r, STREAM_COPY, STREAM_AXPY, bytes, &r->copy[level], message));
    r->measured_at[level] = MPI_Wtime();
    return HB_OK;
}

// Reads and write-backs have different limits. The time per byte is interpolated between a pure
// read and a copy, a third of whose traffic is written back.
double roof_bandwidth(const roofs *r, int level, double written) {
    const double towards_copy = fmin(3 * written, 1);
    return 1 / ((1 - towards_copy) / r->load[level] + towards_copy / r->copy[level]);
}
