// What a user should know of a campaign's times before trusting them.
#ifndef BENCH_SWEEP_DOUBTS_H
#define BENCH_SWEEP_DOUBTS_H

#include "bench/sweep/campaign.h"

// The last repeat so far of each case whose times are noisy. `rows` are the campaign's.
run_list noisy_cases(const campaign *c, result_table rows);

// A line for each noisy case, and one if the rows are from several builds.
void print_doubts(const campaign *c, result_table rows);

#endif
