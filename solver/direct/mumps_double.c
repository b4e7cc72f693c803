// MUMPS in double precision.
#include "solver/direct/direct.h"

#ifdef HB_WITH_MUMPS
#include <zmumps_c.h>

typedef ZMUMPS_STRUC_C mumps_instance;
typedef double complex number;
#define mumps_call zmumps_c
#define MPI_NUMBER MPI_C_DOUBLE_COMPLEX
#define PRECISION HB_DOUBLE
#define CREATE hb_mumps_create_double

#include "solver/direct/mumps.h"
#endif
