// The processors and the memory that this process may use.
#include "bench/machine.h"

#include "bench/machine/system_file.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

// With OpenMP places the first thread is already bound to one, so the places tell the whole set.
cpu_set_t usable_processors(void) {
    cpu_set_t set;
    CPU_ZERO(&set);
    if (omp_get_num_places() == 0 && sched_getaffinity(0, sizeof set, &set) != 0)
        CPU_SET(0, &set);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int *const ids = allocate((size_t)omp_get_place_num_procs(place), sizeof *ids);
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < omp_get_place_num_procs(place); i++)
            CPU_SET((size_t)ids[i], &set);
    }
    return set;
}

void unbind_this_thread(void) {
    const cpu_set_t processors = usable_processors();
    sched_setaffinity(0, sizeof processors, &processors);
}

int available_cores(void) {
    const sharing cores = read_cores(SYSTEM_PROCESSORS);
    // A container may see every core, and have the time of only a few: "QUOTA PERIOD".
    char *period = NULL;
    const double quota = strtod(system_value("/sys/fs/cgroup/cpu.max", ""), &period);
    const double allowed = quota > 0 ? fmax(floor(quota / strtod(period, NULL)), 1) : INFINITY;
    return (int)fmin(count_shared(&cores, usable_processors()), allowed);
}

// The least limit from the process's control group up to the root.
static double group_limit(const char *root, const char *group, const char *file) {
    double limit = INFINITY;
    char *const path = format("%s/", group);
    for (char *slash = strrchr(path, '/'); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        limit = fmin(limit, system_number(format("%s%s/%s", root, path, file), "", INFINITY));
    }
    return limit;
}

double available_memory(void) {
    const char *group = "";
    FILE *const file = fopen("/proc/self/cgroup", "r");
    char line[4096];
    while (file && fgets(line, sizeof line, file))
        if (strchr(line, '/') && (strstr(line, ":memory:") || (line[0] == '0' && !*group)))
            group = trimmed(strchr(line, '/'), strlen(strchr(line, '/')));
    if (file)
        fclose(file);
    return fmin(1024 * system_number("/proc/meminfo", "MemAvailable", INFINITY),
                fmin(group_limit("/sys/fs/cgroup", group, "memory.max"),
                     group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes")));
}

double peak_memory(void) {
    return 1024 * system_number("/proc/self/status", "VmHWM", NAN);
}
