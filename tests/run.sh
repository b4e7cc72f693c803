#!/bin/sh
# Runs test programs; those named test_mpi_* run on six ranks.
set -u

# shellcheck source=tests/mpi.sh
. tests/mpi.sh
# MPI libraries leak; test_mpi_library checks the solver's own memory.
export ASAN_OPTIONS=detect_leaks=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# usage: run_unclaimed PROGRAM...    Runs those that the other lane has not begun.
run_unclaimed() {
    for program in "$@"; do
        claim=$work/${program##*/}
        mkdir "$claim" 2>/dev/null || continue
        start=$(date +%s)
        case $program in
        */test_mpi_*) timeout 900 mpirun -np 6 "$program" ;;
        *) "$program" ;;
        esac >"$claim/said" 2>&1 </dev/null || echo "$program" >>"$work/failed"
        [ ! -s "$claim/said" ] || echo "${program##*/} took $(($(date +%s) - start)) s" >>"$claim/said"
        cat "$claim/said"
    done
}

# Two lanes run at a time. Six ranks mostly wait for each other, and the other programs mostly use one
# core. So one lane begins with the first kind, and then helps the other lane with the second.
on_ranks=$(printf '%s\n' "$@" | grep /test_mpi_)
others=$(printf '%s\n' "$@" | grep -v /test_mpi_)
# shellcheck disable=SC2086 # the lists are to be split
{
    run_unclaimed $others &
    run_unclaimed $on_ranks $others
}
wait
grep -aq 'RUN  ' "$work"/*/said || echo "no test matches" >>"$work/failed"
[ ! -e "$work/failed" ] || {
    echo "Failed: $(xargs <"$work/failed")" >&2
    exit 1
}
