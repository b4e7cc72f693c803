// The tuned kernels in double precision; compiled once per instruction set.
#include <stdint.h>

typedef double real;
typedef float other_real;
typedef int64_t real_bits;
#define REAL_BYTES 8
#define PRECISION double

#include "kernels/tuned/template.h"
