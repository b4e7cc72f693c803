// Stands in for liblikwid on a machine without counters. It logs regions to $LIKWID_FILEPATH,
// aborts if they do not pair up, and reports fixed values for some of Broadwell's metrics.
#include <likwid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *log_file;
static _Thread_local char open_region[64];

void likwid_markerInit(void) {
    const char *const path = getenv("LIKWID_FILEPATH");
    log_file = path ? fopen(path, "w") : NULL;
}

void likwid_markerClose(void) {
    if (*open_region)
        abort();
    fputs("closed\n", log_file);
    fclose(log_file);
}

int likwid_markerStartRegion(const char *regionTag) {
    if (*open_region)
        abort();
    snprintf(open_region, sizeof open_region, "%s", regionTag);
    return 0;
}

int likwid_markerStopRegion(const char *regionTag) {
    if (strcmp(open_region, regionTag) != 0)
        abort();
    *open_region = '\0';
    return fprintf(log_file, "%s\n", regionTag) < 0;
}

static const struct {
    char *name;
    double value;
} metrics[] = {{"Runtime (RDTSC) [s]", 2},
               {"AVX [MFLOP/s]", 1},
               {"MFLOP/s", 3000},
               {"Memory read data volume [GBytes]", 1},
               {"Memory data volume [GBytes]", 2}};

int perfmon_getNumberOfGroups(void) {
    return 1;
}

int perfmon_getIdOfActiveGroup(void) {
    return 0;
}

char *perfmon_getGroupName(int groupId) {
    return groupId == 0 ? "MEM_DP" : NULL;
}

int perfmon_getNumberOfThreads(void) {
    return 2;
}

int perfmon_getNumberOfMetrics(int groupId) {
    return groupId == 0 ? sizeof metrics / sizeof *metrics : 0;
}

char *perfmon_getMetricName(int groupId, int metricId) {
    return metrics[groupId + metricId].name;
}

double perfmon_getLastMetric(int groupId, int metricId, int threadId) {
    return threadId < 2 ? metrics[groupId + metricId].value : 0;
}
