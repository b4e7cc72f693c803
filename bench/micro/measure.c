// One kernel at one size: checked against its plain twin, timed, and set against the roofs.
#include "bench/micro/measure.h"

#include "bench/markers.h"
#include "bench/micro/timing.h"

#include <math.h>

const char *const precision_names[] = {"double", "single", NULL};

double footprint(const kernel_entry *k, hb_precision precision) {
    const double size = (double)hb_real_bytes(precision);
    return size * (k->read + k->written + k->updated) + (12 - size) * k->read_other;
}

// A value that is written must first be fetched, so it crosses the bus twice.
static double written_back(const kernel_entry *k, hb_precision precision) {
    return (double)hb_real_bytes(precision) * (k->written + k->updated);
}

hb_size grid_for(const kernel_entry *k, hb_precision precision, double bytes) {
    enum { WIDEST = 2944 }; // the paper's finest Marmousi grid
    const double nodes = bytes / footprint(k, precision);
    const int64_t nx = 16 * hb_max(llround(fmin(sqrt(3 * nodes), WIDEST) / 16), 1) + 1;
    return (hb_size){nx, 2 * hb_max(llround(nodes / (double)nx / 2), 2) + 1};
}

typedef struct {
    const kernel_entry *kernel;
    workbench bench;
} subject;

static void run_subject(void *data) {
    subject *const s = data;
    kernel_run(s->kernel, &s->bench);
}

// Makes the operands, by running the kernel once.
static void subject_open(subject *s, const trial *t, const hb_backend *backend, int threads) {
    const int64_t refine = t->kernel->family == COARSE_OPERATOR ? 2 : 1;
    const int64_t nx = refine * (t->grid.nx - 1) + 1;
    const int64_t nz = refine * (t->grid.nz - 1) + 1;
    s->kernel = t->kernel;
    workbench_open(&s->bench, backend->kernels[t->precision], t->precision,
                   hb_layout_make((hb_box){0, nx, 0, nz}, nx, nz, 0),
                   (hb_team){.threads = threads, .tile_width = t->tile_width});
    run_subject(s);
}

static void add_settings(const trial *t, const roofs *r, int ranks, int level, result_row *row) {
    row_set(row, COL_KERNEL, t->kernel->name);
    row_set(row, COL_PRECISION, precision_names[t->precision]);
    row_set(row, COL_ISA, t->backend->name);
    row_set_number(row, COL_RANKS, ranks);
    row_set_number(row, COL_THREADS, r->threads);
    row_set_number(row, COL_BLOCK, t->tile_width);
    row_set_number(row, COL_NX, (double)t->grid.nx);
    row_set_number(row, COL_NZ, (double)t->grid.nz);
    row_set(row, COL_LEVEL, level_names[level]);
}

static void add_rates(const trial *t, const roofs *r, int ranks, int level, summary seconds,
                      result_row *row) {
    const kernel_entry *const k = t->kernel;
    const double nodes = (double)ranks * (double)(t->grid.nx * t->grid.nz);
    const double flops = nodes * k->flops;
    const double bytes = nodes * (footprint(k, t->precision) + written_back(k, t->precision));
    const double bandwidth =
        roof_bandwidth(r, level, nodes * written_back(k, t->precision) / bytes);
    const double peak = r->peak * (t->precision == HB_SINGLE && k->family != DENSE ? 2 : 1);
    row_set_number(row, COL_WORKING_SET, round(nodes * footprint(k, t->precision)));
    row_set_number(row, COL_FLOPS, round(flops));
    row_set_number(row, COL_BYTES, round(bytes));
    row_set_number(row, COL_INTENSITY, flops / bytes);
    row_set_number(row, COL_REPEATS, (double)seconds.count);
    row_set_number(row, COL_SECONDS, seconds.median);
    row_set_number(row, COL_MIN_SECONDS, seconds.least);
    row_set_number(row, COL_SPREAD, (seconds.greatest - seconds.least) / seconds.median);
    row_set_number(row, COL_GFLOPS, flops / seconds.median / 1e9);
    row_set_number(row, COL_GBS, bytes / seconds.median / 1e9);
    row_set_number(row, COL_ROOF_FRACTION, fmax(bytes / bandwidth, flops / peak) / seconds.median);
    row_set_number(row, COL_ROOF_GBS, bandwidth / 1e9);
    row_set_number(row, COL_ROOF_GFLOPS, peak / 1e9);
    row_set_number(row, COL_LOAD_GBS, r->load[level] / 1e9);
    row_set_number(row, COL_COPY_GBS, r->copy[level] / 1e9);
    row_set(row, COL_ROOF_SOURCE, r->likwid ? "likwid-bench" : "builtin");
}

static timing time_marked(const trial *t, const roofs *r, subject *tuned, int level,
                          counted *counts) {
    const char *const region =
        format("%s_%s_%s", t->kernel->name, precision_names[t->precision], level_names[level]);
    timing time = calibrate(r->comm, run_subject, tuned);
    marker_start(region, r->threads);
    take_samples(r->comm, run_subject, tuned, t->repeats, &time);
    marker_stop(region, r->threads);
    *counts = marker_counts(t->precision == HB_SINGLE);
    double sums[] = {counts->flops, counts->bytes};
    MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, r->comm);
    *counts = (counted){sums[0] / (double)time.calls, sums[1] / (double)time.calls};
    return time;
}

hb_status measure_trial(const trial *t, roofs *r, result_row *row, hb_message *message) {
    int ranks = 0;
    MPI_Comm_size(r->comm, &ranks);
    const int level =
        level_holding(r, footprint(t->kernel, t->precision) * (double)(t->grid.nx * t->grid.nz));
    TRY(roofs_measure(r, level, message));

    subject tuned;
    subject plain;
    subject_open(&tuned, t, t->backend, r->threads);
    subject_open(&plain, t, hb_backend_find("plain"), r->threads);
    double error = workbench_difference(&tuned.bench, &plain.bench);
    MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, r->comm);
    const bool passed = error <= workbench_tolerance(t->precision);
    timing time = {summarise_values(NULL, 0)};
    timing plain_time = time;
    counted counts = {NAN, NAN};
    if (passed) {
        time = time_marked(t, r, &tuned, level, &counts);
        plain_time = calibrate(r->comm, run_subject, &plain);
        take_samples(r->comm, run_subject, &plain, plain_time.batch > 1 ? t->repeats : 1,
                     &plain_time);
    }
    workbench_close(&tuned.bench);
    workbench_close(&plain.bench);

    add_settings(t, r, ranks, level, row);
    row_set_check(row, passed);
    row_set_number(row, COL_ERROR, error);
    add_rates(t, r, ranks, level, time.seconds, row);
    row_set_number(row, COL_PLAIN_SECONDS, plain_time.seconds.median);
    row_set_number(row, COL_SPEEDUP, plain_time.seconds.median / time.seconds.median);
    row_set_number(row, COL_COUNTED_FLOPS, counts.flops);
    row_set_number(row, COL_COUNTED_BYTES, counts.bytes);
    return HB_OK;
}
