// likwid's marker regions.
#include "bench/markers.h"

#include <math.h>

#ifdef HB_WITH_LIKWID
#include <likwid.h>
#include <stdlib.h>
#include <string.h>

static bool active;

bool markers_open(void) {
    if (!getenv("LIKWID_FILEPATH")) // set by the wrapper's -m
        return false;
    likwid_markerInit();
    active = true;
    return perfmon_getNumberOfGroups() > 0;
}

void markers_close(void) {
    if (active)
        likwid_markerClose();
    active = false;
}

static void on_threads(int (*mark)(const char *), const char *region, int threads) {
    if (!active)
        return;
#pragma omp parallel num_threads(threads)
    mark(region);
}

void marker_start(const char *region, int threads) {
    on_threads(likwid_markerStartRegion, region, threads);
}

void marker_stop(const char *region, int threads) {
    on_threads(likwid_markerStopRegion, region, threads);
}

// The sum over threads of the first metric whose name begins so.
static double metric_sum(const char *beginning) {
    const int group = perfmon_getIdOfActiveGroup();
    for (int metric = 0; metric < perfmon_getNumberOfMetrics(group); metric++) {
        if (strncmp(perfmon_getMetricName(group, metric), beginning, strlen(beginning)) != 0)
            continue;
        double sum = 0;
        for (int thread = 0; thread < perfmon_getNumberOfThreads(); thread++)
            sum += perfmon_getLastMetric(group, metric, thread);
        return sum;
    }
    return NAN;
}

counted marker_counts(bool single_precision) {
    if (!active || perfmon_getNumberOfGroups() <= 0)
        return (counted){NAN, NAN};
    const double seconds = metric_sum("Runtime (RDTSC)") / perfmon_getNumberOfThreads();
    return (counted){1e6 * seconds * metric_sum(single_precision ? "SP [MFLOP/s]" : "DP [MFLOP/s]"),
                     1e9 * metric_sum("Memory data volume")};
}
#else
bool markers_open(void) {
    return false;
}

void markers_close(void) {
}

void marker_start(const char *region, int threads) {
    (void)region;
    (void)threads;
}

void marker_stop(const char *region, int threads) {
    (void)region;
    (void)threads;
}

counted marker_counts(bool single_precision) {
    (void)single_precision;
    return (counted){NAN, NAN};
}
#endif

void marker_on_phase(void *threads, hb_phase left, hb_phase entered) {
    if (left != HB_PHASE_OTHER)
        marker_stop(hb_phase_name(left), *(const int *)threads);
    if (entered != HB_PHASE_OTHER)
        marker_start(hb_phase_name(entered), *(const int *)threads);
}
