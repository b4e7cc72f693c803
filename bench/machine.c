// What the program finds out about the machine that it runs on.
#include "bench/machine.h"

#include "bench/embedded.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// What follows `key` on the first line of a system file that starts with it, or "".
static const char *system_value(const char *path, const char *key) {
    FILE *const file = fopen(path, "r");
    const char *value = "";
    char line[4096];
    while (file && !*value && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            const char *const rest = line + strlen(key) + strspn(line + strlen(key), " \t:");
            value = trimmed(rest, strlen(rest));
        }
    if (file)
        fclose(file);
    return value;
}

static double system_number(const char *path, const char *key, double otherwise) {
    const char *const text = system_value(path, key);
    char *end = NULL;
    const double value = strtod(text, &end);
    return end == text ? otherwise : value;
}

// The processors in a list such as "0-3,8".
static cpu_set_t parse_processors(const char *text) {
    cpu_set_t set;
    CPU_ZERO(&set);
    const list ranges = split(text, ",");
    for (size_t i = 0; i < ranges.count; i++) {
        char *rest = NULL;
        const size_t first = strtoul(ranges.items[i], &rest, 10);
        const size_t last = *rest == '-' ? strtoul(rest + 1, NULL, 10) : first;
        for (size_t cpu = first; cpu <= last && cpu < CPU_SETSIZE; cpu++)
            CPU_SET(cpu, &set);
    }
    return set;
}

// With OpenMP places the first thread is already bound to one, so the places tell the whole set.
static cpu_set_t usable_processors(void) {
    const char *const pinned = getenv("LIKWID_PIN"); // likwid pins each thread as it starts
    if (pinned)
        return parse_processors(pinned);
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

// A core goes by the number of its first hardware thread.
static cpu_set_t cores_of(cpu_set_t processors) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &processors)) {
            const char *const siblings =
                format("/sys/devices/system/cpu/cpu%zu/topology/thread_siblings_list", cpu);
            CPU_SET((size_t)system_number(siblings, "", (double)cpu), &cores);
        }
    return cores;
}

void unbind_this_thread(void) {
    const cpu_set_t processors = usable_processors();
    sched_setaffinity(0, sizeof processors, &processors);
}

int available_cores(void) {
    const cpu_set_t cores = cores_of(usable_processors());
    // A container may see every core, and have the time of only a few: "QUOTA PERIOD".
    char *period = NULL;
    const double quota = strtod(system_value("/sys/fs/cgroup/cpu.max", ""), &period);
    const double allowed = quota > 0 ? fmax(floor(quota / strtod(period, NULL)), 1) : INFINITY;
    return (int)fmin(CPU_COUNT(&cores), allowed);
}

cache data_cache(int level) {
    for (int index = 0; index < 8; index++) {
        const char *const folder = format("/sys/devices/system/cpu/cpu0/cache/index%d", index);
        if (system_number(format("%s/level", folder), "", 0) != level ||
            equal(system_value(format("%s/type", folder), ""), "Instruction"))
            continue;
        const cpu_set_t cores =
            cores_of(parse_processors(system_value(format("%s/shared_cpu_list", folder), "")));
        return (cache){1024 * system_number(format("%s/size", folder), "", 0),
                       CPU_COUNT(&cores) ? CPU_COUNT(&cores) : 1};
    }
    return (cache){0, 1};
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

static const char *binding_text(void) {
    const cpu_set_t set = usable_processors();
    list ranges = {0};
    for (size_t first = 0, end = 0; first < CPU_SETSIZE; first = end + 1) {
        for (end = first; end < CPU_SETSIZE && CPU_ISSET(end, &set);)
            end++;
        if (end > first)
            list_add(&ranges,
                     end > first + 1 ? format("%zu-%zu", first, end - 1) : format("%zu", first));
    }
    return format("cpus %s, threads %s", join(ranges, " "),
                  omp_get_proc_bind() == omp_proc_bind_false ? "free" : "bound");
}

// Ranks that no launcher has bound all see the same places, and OpenMP would put them all on the
// first. This moves each rank's threads to places of its own.
static void take_own_places(int node_rank, int threads) {
#pragma omp parallel num_threads(threads)
    {
        const int place = node_rank * threads + omp_get_thread_num();
        int ids[CPU_SETSIZE];
        cpu_set_t set;
        CPU_ZERO(&set);
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < omp_get_place_num_procs(place); i++)
            CPU_SET((size_t)ids[i], &set);
        sched_setaffinity(0, sizeof set, &set);
    }
}

placement find_placement(MPI_Comm comm, int threads) {
    placement p = {.threads = threads, .binding = binding_text()};
    MPI_Comm node = MPI_COMM_NULL;
    int node_rank = 0;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &p.node_ranks);
    MPI_Comm_rank(node, &node_rank);
    p.nodes = node_rank == 0;
    MPI_Allreduce(MPI_IN_PLACE, &p.nodes, 1, MPI_INT, MPI_SUM, comm);

    if (SIMULATED) { // each rank is one thread on a core of its own
        MPI_Comm_free(&node);
        return (placement){1, false, p.node_ranks, p.nodes, "simulated"};
    }

    // Each rank shares one unit of load among its cores. The busiest core sets the threads.
    const cpu_set_t cores = cores_of(usable_processors());
    double load[CPU_SETSIZE];
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        load[core] = CPU_ISSET(core, &cores) ? 1.0 / CPU_COUNT(&cores) : 0;
    MPI_Allreduce(MPI_IN_PLACE, load, CPU_SETSIZE, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
    double busiest = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        busiest = fmax(busiest, load[core]);
    MPI_Allreduce(MPI_IN_PLACE, &busiest, 1, MPI_DOUBLE, MPI_MAX, comm);
    const int room = (int)fmin(1 / busiest + 1e-6, available_cores());
    if (p.threads == 0)
        p.threads = getenv("OMP_NUM_THREADS") ? omp_get_max_threads() : (int)fmax(room, 1);
    p.shared = p.threads > room;
    const bool same_places = p.node_ranks > 1 && busiest * CPU_COUNT(&cores) > p.node_ranks - 0.5;
    if (same_places && !p.shared && omp_get_proc_bind() != omp_proc_bind_false &&
        omp_get_num_places() >= p.node_ranks * p.threads)
        take_own_places(node_rank, p.threads);
    return p;
}

void warn_if_shared(MPI_Comm comm, const placement *p) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    if (rank == 0 && p->shared)
        fprintf(stderr,
                "helmbench: warning: threads share a core, so the times mean little; keep ranks x "
                "threads within the cores, and bind with 'mpirun --map-by slot:PE=%d' or 'srun "
                "--cpus-per-task=%d'\n",
                p->threads, p->threads);
}

void add_stamp(result_row *row) {
    char date[32];
    struct tm now;
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &now));
    row_set(row, COL_COMMIT, build_commit);
    row_set(row, COL_DATE, format("%s", date));
    row_set_number(row, COL_FORMAT_VERSION, FORMAT_VERSION);
}

void add_provenance(result_row *row, const placement *p) {
    char text[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    row_set_flag(row, COL_SIMULATED, SIMULATED);
    row_set_number(row, COL_NODES, p->nodes);
    row_set(row, COL_BINDING, p->binding);
    row_set_flag(row, COL_OVERSUBSCRIBED, p->shared);
    row_set(row, COL_CPU, system_value("/proc/cpuinfo", "model name"));
    MPI_Get_library_version(text, &(int){0});
    row_set(row, COL_MPI, join(split(trimmed(text, strcspn(text, ",\n")), " \t"), " "));
#if defined(__clang__)
    row_set(row, COL_COMPILER, __VERSION__);
#else
    row_set(row, COL_COMPILER, "gcc " __VERSION__);
#endif
    row_set(row, COL_FLAGS, build_flags);
    add_stamp(row);
}
