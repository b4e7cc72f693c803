// Units of length, of velocity and of slowness, however they are spelled.
#ifndef BENCH_MODEL_UNITS_H
#define BENCH_MODEL_UNITS_H

#include "bench/support/strings.h"

// Each is 0 for any other text.
double metres_in(const char *unit);
double m_s_in(const char *unit);

// What a model's samples may hold.
typedef enum { OF_VELOCITY, OF_SLOWNESS, OF_SQUARED_SLOWNESS } quantity;

const char *quantity_name(quantity q);

// A sample s stands for `to_m_s` times s, 1 / s or 1 / sqrt(s) metres a second. That factor is 0
// for a unit of anything else.
typedef struct {
    quantity holds;
    double to_m_s;
} sample_unit;

sample_unit sample_unit_of(const char *unit);

bool is_time(const char *unit);

// The units among the words of a column's name or a title, such as "x(km)" or "vp_ft_s"; or NULL.
typedef struct {
    const char *length, *velocity, *time;
} named_units;

named_units units_in(const char *text);

// The words of a name that are no unit, run together: "vp" of "V_p (m/s)".
const char *without_units(const char *name);

#endif
