// Units of length and of velocity, however they are spelled.
#ifndef BENCH_MODEL_UNITS_H
#define BENCH_MODEL_UNITS_H

#include "bench/text/strings.h"

// Each is 0 for any other text.
double metres_in(const char *unit);
double m_s_in(const char *unit);

// Whether it is a time over a length, or the square of that.
bool is_slowness(const char *unit);

// What a column's name, such as "x(km)", "vp[ft/s]" or "vp_km_s", has after its first word; or
// NULL.
const char *unit_in_name(const char *name);

#endif
