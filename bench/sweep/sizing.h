// Cases of a sweep that are sized by their cores.
#ifndef BENCH_SWEEP_SIZING_H
#define BENCH_SWEEP_SIZING_H

#include "bench/results/row.h"

// Gives a combination of keys the `grid` that its `unknowns-per-core` asks for, and the `k` or
// `freq` that its `kh` does.
hb_status size_case(result_row *keys, hb_message *message);

#endif
