// The field at the receivers, as the bytes of .npy or of CSV.
#ifndef BENCH_SOLVE_TRACES_H
#define BENCH_SOLVE_TRACES_H

#include "bench/solve/case.h"
#include "bench/text/bytes.h"

#include <complex.h>

// Finds out, before long work, whether they could be written.
hb_status traces_check(const solve_settings *settings, hb_message *message);

// Of a file that so far holds the sources that are `done`; its length does not depend on them.
file_bytes traces_header(const solve_case *c, size_t done);

// The cells that every source's lines of CSV repeat.
typedef struct {
    const solve_case *asked;
    list receiver_places, receiver_names;
} trace_table;

trace_table traces_table(const solve_case *c);

// `gather` has a value for each receiver.
file_bytes traces_of_source(const trace_table *t, size_t source, const double complex *gather);

#endif
