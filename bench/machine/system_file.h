// Reading the files of /proc and /sys, any of which may be missing.
#ifndef BENCH_MACHINE_SYSTEM_FILE_H
#define BENCH_MACHINE_SYSTEM_FILE_H

// What follows `key` on the first line that starts with it, or "".
const char *system_value(const char *path, const char *key);

double system_number(const char *path, const char *key, double otherwise);

#endif
