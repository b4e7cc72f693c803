// Numbers as text. The program never sets a locale, so the decimal mark is always a point.
#ifndef BENCH_TEXT_NUMBER_H
#define BENCH_TEXT_NUMBER_H

#include <stdbool.h>

// Whether the whole text is one finite decimal number.
bool parse_number(const char *text, double *value);

bool is_number(const char *text);

// The shortest text that reads back as the same number.
const char *number_text(double value);

// "40 s", "12 min", "3.5 h"
const char *duration_text(double seconds);

#endif
