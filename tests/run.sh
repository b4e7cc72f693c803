#!/bin/sh
# Runs test programs; those named test_mpi_* run on six ranks.
set -u

# shellcheck source=tests/mpi.sh
. tests/mpi.sh
# MPI libraries leak; test_mpi_library checks the solver's own memory.
export ASAN_OPTIONS=detect_leaks=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Two lanes run at a time. Six ranks mostly wait for each other, so the programs that mind no load
# run beside them. The rest start programs that mostly use one core.
lane_of() {
    case $1 in
    */test_mpi_*) echo ranks ;;
    */test_kernels | */test_dense_kernels | */test_models | */test_misreads | */test_submit_command | \
        */test_solve_command | */test_survey_command | */test_simulation | */test_other_machines) echo beside ;;
    */test_kernels_command | */test_run_command | */test_costs | */test_compare_command) echo third ;;
    *) echo fourth ;;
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

for lanes in ranks/beside third/fourth; do
    run_lane "${lanes#*/}" "$@" >"$work/second" 2>&1 &
    run_lane "${lanes%/*}" "$@"
    wait
    cat "$work/second"
done
[ ! -e "$work/failed" ] || {
    echo "Failed: $(xargs <"$work/failed")" >&2
    exit 1
}
