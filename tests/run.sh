#!/bin/sh
# Runs test programs; those named test_mpi_* run on six ranks.
set -u

# The tests use more ranks and threads than a small machine has cores, and may run as root.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMP_WAIT_POLICY=passive
unset OMP_NUM_THREADS
# They stay on one machine, so Open MPI need not look for networks, nor wait after a failed rank.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=^tcp,openib,ofi,uct OMPI_MCA_odls_base_sigkill_timeout=0
# MPI libraries leak; test_mpi_library checks the solver's own memory.
export ASAN_OPTIONS=detect_leaks=0

failed=
for program in "$@"; do
    case $program in
    */test_mpi_*) timeout 900 mpirun -np 6 "$program" ;;
    *) "$program" ;;
    esac || failed="$failed $program"
done
[ -z "$failed" ] || {
    echo "Failed:$failed" >&2
    exit 1
}
