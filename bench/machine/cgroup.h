// The limits that control groups, of version 1 or 2, put on this process.
#ifndef BENCH_MACHINE_CGROUP_H
#define BENCH_MACHINE_CGROUP_H

typedef struct {
    double cores, bytes; // infinite without a limit
} group_limits;

// The tightest from the process's own groups up. `root` is put before /proc and /sys.
group_limits read_group_limits(const char *root);

#endif
