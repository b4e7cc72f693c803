#!/bin/sh
# Runs test programs; those named test_mpi_* run on six ranks.
set -u

# shellcheck source=tests/mpi.sh
. tests/mpi.sh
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
