// Reading the rows and the fields that the program writes, in the tests of its commands.
#ifndef TESTS_ROWS_H
#define TESTS_ROWS_H

#include "tests/harness.h"

#include "bench/results/file.h"

#include <complex.h>

result_table file_rows(const char *path);

// Those that a command prints when it is given `--csv -`.
result_table printed_rows(const char *command_line);

// The one row of a solve. `arguments` follow "helmbench solve".
result_row solved(int ranks, const char *arguments);

// The values of a complex128 .npy file, whose shape must be as given, as in "(81, 49)".
const double complex *read_wavefield(const char *path, const char *shape, size_t values);

#endif
