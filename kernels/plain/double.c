// The plain kernels in double precision.
#include "kernels/kernels.h"

typedef double real;
typedef double complex number;
#define PRECISION HB_DOUBLE
#define TABLE hb_plain_double

#include "kernels/plain/template.h"
