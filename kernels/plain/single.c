// The plain kernels in single precision.
#include "kernels/kernels.h"

typedef float real;
typedef float complex number;
#define PRECISION HB_SINGLE
#define TABLE hb_plain_single

#include "kernels/plain/template.h"
