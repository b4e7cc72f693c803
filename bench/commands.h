// The program's commands.
#ifndef BENCH_COMMANDS_H
#define BENCH_COMMANDS_H

#include "bench/options.h"

extern const command solve_command, kernels_command, run_command, plot_command, reproduce_command;

#endif
