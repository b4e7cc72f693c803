// The calls of MPI in which other ranks may run, caught through its profiling interface. A rank's
// clock must be up to date in each. tests/test_simulation.c checks that none is missing.
#include "bench/simulation/smpi/core.h"

#include <simgrid/engine.h>

// What it takes the processor to start a message, or to take one in; and to read the time.
enum { MESSAGE_STEPS = 200, CLOCK_STEPS = 50 };

#define WAITS(name, parameters, arguments)                                                         \
    int name parameters {                                                                          \
        core *const own = core_pause();                                                            \
        const int status = P##name arguments;                                                      \
        core_resume(own);                                                                          \
        return status;                                                                             \
    }

WAITS(MPI_Allgather,
      (const void *from, int count, MPI_Datatype type, void *to, int each, MPI_Datatype as,
       MPI_Comm comm),
      (from, count, type, to, each, as, comm))
WAITS(MPI_Allreduce,
      (const void *from, void *to, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm),
      (from, to, count, type, op, comm))
WAITS(MPI_Barrier, (MPI_Comm comm), (comm))
WAITS(MPI_Bcast, (void *values, int count, MPI_Datatype type, int root, MPI_Comm comm),
      (values, count, type, root, comm))
WAITS(MPI_Comm_split, (MPI_Comm comm, int group, int key, MPI_Comm *part), (comm, group, key, part))
WAITS(MPI_Comm_split_type, (MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm *part),
      (comm, kind, key, info, part))
WAITS(MPI_Irecv,
      (void *to, int count, MPI_Datatype type, int source, int tag, MPI_Comm comm,
       MPI_Request *request),
      (to, count, type, source, tag, comm, request))
WAITS(MPI_Isend,
      (const void *from, int count, MPI_Datatype type, int target, int tag, MPI_Comm comm,
       MPI_Request *request),
      (from, count, type, target, tag, comm, request))
WAITS(MPI_Reduce,
      (const void *from, void *to, int count, MPI_Datatype type, MPI_Op op, int root,
       MPI_Comm comm),
      (from, to, count, type, op, root, comm))
WAITS(MPI_Sendrecv,
      (const void *from, int count, MPI_Datatype type, int target, int tag, void *to, int most,
       MPI_Datatype as, int source, int wanted, MPI_Comm comm, MPI_Status *found),
      (from, count, type, target, tag, to, most, as, source, wanted, comm, found))
WAITS(MPI_Waitall, (int count, MPI_Request requests[], MPI_Status *found), (count, requests, found))

int MPI_Startall(int count, MPI_Request *requests) {
    steps_taken += (uint64_t)count * MESSAGE_STEPS;
    core *const own = core_pause();
    const int status = PMPI_Startall(count, requests);
    core_resume(own);
    return status;
}

int MPI_Finalize(void) {
    core_pause();
    return PMPI_Finalize();
}

double MPI_Wtime(void) {
    if (!running_core)
        return simgrid_get_clock();
    steps_taken += CLOCK_STEPS;
    charge_steps(running_core);
    return simgrid_get_clock() + running_core->owed;
}
