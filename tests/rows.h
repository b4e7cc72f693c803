// Reading the rows that the program writes, in the tests of its commands.
#ifndef TESTS_ROWS_H
#define TESTS_ROWS_H

#include "tests/harness.h"

#include "bench/results/file.h"

result_table file_rows(const char *path);

// Those that a command prints when it is given `--csv -`.
result_table printed_rows(const char *command_line);

// The one row of a solve. `arguments` follow "helmbench solve".
result_row solved(int ranks, const char *arguments);

#endif
