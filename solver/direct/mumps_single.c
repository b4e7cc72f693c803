// MUMPS in single precision.
#include "solver/direct/direct.h"

#ifdef HB_WITH_MUMPS
#include <cmumps_c.h>

typedef CMUMPS_STRUC_C mumps_instance;
typedef float complex number;
#define mumps_call cmumps_c
#define MPI_NUMBER MPI_C_FLOAT_COMPLEX
#define PRECISION HB_SINGLE
#define CREATE hb_mumps_create_single

#include "solver/direct/mumps.h"
#endif
