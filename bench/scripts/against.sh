#!/bin/sh
# Times two builds in turns, on the default solvers and on dmg's passes, and compares them.
# usage: against.sh OLD_PROGRAM NEW_PROGRAM FOLDER
set -eu
old=$1 new=$2 folder=$3
rounds=5

# usage: measure PROGRAM FOLDER
measure() {
    "$1" run "$folder/defaults.sweep" --size node --out "$2" >/dev/null
    OMP_PLACES=cores OMP_PROC_BIND=close "$1" kernels --kernel dmg-descend,dmg-ascend \
        --precision single --grid 2945x13001 --repeats 5 --roof builtin --csv "$2/kernels.csv" >/dev/null
}

mkdir -p "$folder"
for round in $(seq $rounds); do
    echo "Round $round of $rounds"
    # Each round asks for one more repeat, and a run resumes.
    sed "s/^repeats = .*/repeats = $round/" jobs/defaults.sweep >"$folder/defaults.sweep"
    measure "$old" "$folder/old"
    measure "$new" "$folder/new"
done
status=0
for file in defaults.csv kernels.csv; do
    "$new" compare "$folder/old/$file" "$folder/new/$file" || status=$?
done
exit $status
