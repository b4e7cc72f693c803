// How well the repeats of a case pin down its time.
#ifndef BENCH_RESULTS_NOISE_H
#define BENCH_RESULTS_NOISE_H

#include "bench/results/table.h"

// A time is noisy if it is uncertain by more than this share, either way.
static const double NOISE_LIMIT = 0.1;

// A median, and the interval that holds the true one about six times in seven. Up to six repeats
// that is their range. Unlike the range, it narrows with more.
typedef struct {
    size_t count; // without any, the rest is NaN
    double median, low, high;
} estimate;

// From the rows that are trusted.
estimate estimate_time(result_table repeats, column time);

// Half the interval over the median.
double noise_of(estimate time);

// That of a solve's repeats: the greater of the solve time's and the total's. The score leaves
// out set-up, so of its cases only the solve time counts.
double case_noise(result_table repeats);
bool is_noisy(result_table repeats);

#endif
