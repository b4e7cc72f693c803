// One kernel at one size: checked against its plain twin, timed, and set against the roofs.
#include "bench/micro/measure.h"

#include "bench/machine/markers.h"

#include <math.h>

const char *const precision_names[] = {"double", "single", NULL};

// The twin's scratch is two complex fields on the fine grid.
double trial_bytes(const kernel_entry *k, int dimensions, hb_precision precision) {
    const double fine_nodes = k->family == COARSE_OPERATOR ? ldexp(1, dimensions) : 1;
    return 2 * hb_footprint(k->cost, precision) + fine_nodes * 2 * sizeof(double complex);
}

// The nearest size that is one more than a multiple, and at least 5.
static int64_t odd_size(double nodes, int64_t multiple) {
    return hb_max(multiple * llround(nodes / (double)multiple), hb_max(multiple, 4)) + 1;
}

hb_index grid_for(const kernel_entry *k, int dimensions, hb_precision precision, double bytes) {
    enum { WIDEST = 2944 }; // the paper's finest Marmousi grid
    const double nodes = bytes / hb_footprint(k->cost, precision);
    hb_index grid = hb_size_2d(odd_size(fmin(sqrt(3 * nodes), WIDEST), 16), 1);
    if (dimensions == 3) { // as deep as half its width, like the problem salt
        grid.x = odd_size(cbrt(2 * nodes), 16);
        grid.y = odd_size(sqrt(2 * nodes / (double)grid.x), 2);
    }
    grid.z = odd_size(nodes / (double)(grid.x * grid.y), 2);
    return grid;
}

typedef struct {
    summary seconds;
    double stream_rate; // of the loop without arithmetic, summed over the ranks
    double plain_seconds;
    counted counts; // of one call
} measurement;

static double nodes_of(const trial *t) {
    return (double)t->blocks * (double)hb_nodes(t->grid);
}

static void add_settings(const trial *t, const roofs *r, memory_level level, result_row *row) {
    row_set(row, COL_KERNEL, t->kernel->name);
    row_set(row, COL_PRECISION, precision_names[t->precision]);
    row_set(row, COL_ISA, t->backend->name);
    row_set_number(row, COL_RANKS, r->ranks);
    row_set_number(row, COL_THREADS, r->threads);
    row_set_number(row, COL_BLOCK, t->tile_width);
    row_set_number(row, COL_DIM, hb_dimensions(t->grid));
    row_set_number(row, COL_NX, (double)t->grid.x);
    row_set_number(row, COL_NY, hb_dimensions(t->grid) == 3 ? (double)t->grid.y : NAN);
    row_set_number(row, COL_NZ, (double)t->grid.z);
    row_set(row, COL_LEVEL, level_names[level]);
}

static void add_rates(const trial *t, const roofs *r, memory_level level, const measurement *m,
                      result_row *row) {
    const kernel_entry *const k = t->kernel;
    const summary seconds = m->seconds;
    const double nodes = r->ranks * nodes_of(t);
    const double flops = nodes * k->cost.flops;
    const double bytes = nodes * hb_traffic(k->cost, t->precision);
    const double bandwidth =
        fmax(roof_bandwidth(r, level, nodes * hb_written_back(k->cost, t->precision) / bytes),
             m->stream_rate);
    const double peak = r->peak * (t->precision == HB_SINGLE ? 2 : 1);
    row_set_number(row, COL_WORKING_SET, round(nodes * hb_footprint(k->cost, t->precision)));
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
    row_set_number(row, COL_STREAM_GBS, m->stream_rate / 1e9);
    row_set_number(row, COL_L1_HOLDS, r->ranks * r->levels.holds[L1]);
    row_set_number(row, COL_L2_HOLDS, r->ranks * r->levels.holds[L2]);
    row_set_number(row, COL_L3_HOLDS,
                   r->last_cache_measured ? r->ranks * r->levels.holds[L3] : NAN);
    row_set(row, COL_ROOF_SOURCE, r->likwid ? "likwid-bench" : "builtin");
}

// The counters get calls of their own, which the loops of the roof do not interrupt.
static counted count_events(const trial *t, const roofs *r, memory_level level,
                            const timed_job *kernel) {
    if (!markers_are_open())
        return (counted){NAN, NAN};
    const char *const region =
        format("%s%s_%s_%s", t->kernel->name, hb_dimensions(t->grid) == 3 ? "_3d" : "",
               precision_names[t->precision], level_names[level]);
    const int64_t calls = t->repeats * kernel->batch;
    marker_start(region, r->threads);
    kernel->run(kernel->data, calls);
    marker_stop(region, r->threads);
    const counted all = marker_counts(t->precision == HB_SINGLE);
    return (counted){all.flops / (double)calls, all.bytes / (double)calls};
}

static measurement measure(const trial *t, const roofs *r, memory_level level, subject *tuned,
                           subject *plain) {
    timed_job twin = subject_job(plain);
    time_briefly(r->comm, &twin, t->repeats);

    timed_job jobs[1 + STREAM_ORDERS] = {subject_job(tuned)};
    stream_jobs(subject_streams(tuned), r->threads, jobs + 1);
    time_in_turns(r->comm, jobs, 1 + STREAM_ORDERS, t->repeats);

    const counted counts = count_events(t, r, level, jobs);
    double sums[] = {stream_rate(jobs + 1), counts.flops, counts.bytes};
    MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPI_DOUBLE, MPI_SUM, r->comm);
    return (measurement){jobs->seconds, sums[0], twin.seconds.median, {sums[1], sums[2]}};
}

static double working_set(const trial *t) {
    return hb_footprint(t->kernel->cost, t->precision) * nodes_of(t);
}

hb_status prepare_trial(const trial *t, roofs *r, hb_message *message) {
    return roofs_measure(r, roofs_level(r, working_set(t)), working_set(t), message);
}

result_row measure_trial(const trial *t, const roofs *r) {
    const memory_level level = level_holding(&r->levels, working_set(t));
    const void *const mark = memory_mark();
    subject tuned = subject_open(t, t->backend, r->threads);
    subject plain = subject_open(t, hb_twins, r->threads);
    double error = subject_difference(&tuned, &plain);
    MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, r->comm);
    const bool passed = error <= kernel_tolerance(t->kernel, t->precision);
    const measurement m = passed ? measure(t, r, level, &tuned, &plain)
                                 : (measurement){summarise_values(NULL, 0), NAN, NAN, {NAN, NAN}};
    subject_close(&tuned);
    subject_close(&plain);
    release_since(mark);

    result_row row = {0};
    add_settings(t, r, level, &row);
    row_set_check(&row, passed);
    row_set_number(&row, COL_ERROR, error);
    add_rates(t, r, level, &m, &row);
    row_set_number(&row, COL_PLAIN_SECONDS, m.plain_seconds);
    row_set_number(&row, COL_SPEEDUP, m.plain_seconds / m.seconds.median);
    row_set_number(&row, COL_COUNTED_FLOPS, m.counts.flops);
    row_set_number(&row, COL_COUNTED_BYTES, m.counts.bytes);
    return row;
}

hb_index timed_grid(const result_row *row) {
    return (hb_index){.x = (int64_t)row_number(row, COL_NX),
                      .y = row_has_value(row, COL_NY) ? (int64_t)row_number(row, COL_NY) : 1,
                      .z = (int64_t)row_number(row, COL_NZ)};
}
