#!/bin/sh
# Runs test programs; those named test_mpi_* run on six ranks.
set -u

# shellcheck source=tests/mpi.sh
. tests/mpi.sh
# MPI libraries leak; test_mpi_library checks the solver's own memory.
export ASAN_OPTIONS=detect_leaks=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Six ranks mostly wait for each other, so the programs that mind no load run beside them.
lane_of() {
    case $1 in
    */test_mpi_*) echo ranks ;;
    */test_kernels | */test_dense_kernels | */test_models | */test_misreads | */test_submit_command | \
        */test_solve_command | */test_survey_command | */test_simulation | */test_other_machines) echo beside ;;
    *) echo alone ;;
    esac
}

# usage: run_lane LANE PROGRAM...
run_lane() {
    lane=$1
    shift
    for program in "$@"; do
        [ "$(lane_of "$program")" = "$lane" ] || continue
        case $lane in
        ranks) timeout 900 mpirun -np 6 "$program" ;;
        *) "$program" ;;
        esac || echo "$program" >>"$work/failed"
    done
}

run_lane beside "$@" >"$work/beside" 2>&1 &
run_lane ranks "$@"
wait
cat "$work/beside"
run_lane alone "$@"
[ ! -e "$work/failed" ] || {
    echo "Failed: $(xargs <"$work/failed")" >&2
    exit 1
}
