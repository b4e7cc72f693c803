// Calling each kernel on a workbench's operands, with just the halos that it may use.
#ifndef BENCH_MICRO_CALLS_H
#define BENCH_MICRO_CALLS_H

#include "bench/micro/workbench.h"

// What sets a kernel apart from others with the same call.
typedef struct {
    const hb_fused_cycle *cycle; // whose operator has no coefficients yet
    hb_transfer transfer;
    const hb_coarse_stencil *stencil;
    int terms;   // of a vector operation; at most BASIS_FIELDS
    bool sparse; // whether b is zero on most rows, as with a point source
} kernel_arguments;

typedef void kernel_call(workbench *w, const kernel_arguments *given);

kernel_call call_apply, call_residual, call_jacobi, call_first_jacobi, call_descend, call_ascend;
kernel_call call_restriction, call_prolongation, call_advance, call_galerkin, call_rediscretised;
kernel_call call_separable;
kernel_call call_norm, call_dot, call_dots, call_scale, call_update, call_update_norm;
kernel_call call_converted_residual, call_two_updates;
kernel_call call_convert, call_convert_add, call_dense, call_dense_transposed;

#endif
