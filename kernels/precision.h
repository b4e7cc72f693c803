// The precision of a back end's source. The Makefile compiles each file in kernels/plain/ and
// kernels/tuned/ with and without HB_IN_SINGLE, and names the back end in HB_ISA.
#ifndef HB_KERNELS_PRECISION_H
#define HB_KERNELS_PRECISION_H

#include "kernels/field.h"

#ifdef HB_IN_SINGLE
typedef float real;
typedef double other_real;
typedef int32_t real_bits;
#define REAL_BYTES 4
#define PRECISION HB_SINGLE
#define PRECISION_NAME single
#else
typedef double real;
typedef float other_real;
typedef int64_t real_bits;
#define REAL_BYTES 8
#define PRECISION HB_DOUBLE
#define PRECISION_NAME double
#endif

// The name under which this compilation exports a table, such as hb_avx2_single_compact.
#define EXPORTED(table) EXPANDED_NAME(HB_ISA, PRECISION_NAME, table)
#define EXPANDED_NAME(isa, precision, table) JOINED_NAME(isa, precision, table)
#define JOINED_NAME(isa, precision, table) hb_##isa##_##precision##_##table

// For HB_SCHEMES: declare each scheme's kernels, and list them in an hb_kernels.
#define DECLARE_STENCIL(constant, name) extern const hb_stencil_kernels EXPORTED(name);
#define LIST_STENCIL(constant, name) &EXPORTED(name),

#endif
