// The tuned kernels in single precision; compiled once per instruction set.
#include <stdint.h>

typedef float real;
typedef double other_real;
typedef int32_t real_bits;
#define REAL_BYTES 4
#define PRECISION single

#include "kernels/tuned/template.h"
