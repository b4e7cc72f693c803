#!/bin/sh
# Times two builds in turns, on the default solvers and on dmg's passes, and compares them.
# usage: against.sh OLD_PROGRAM NEW_PROGRAM FOLDER
set -eu
old=$1 new=$2 folder=$3
rounds=5

# usage: measure PROGRAM FOLDER ROUND
measure() {
    "$1" run jobs/defaults.sweep --size node --repeats "$3" --out "$2" >/dev/null
    OMP_PLACES=cores OMP_PROC_BIND=close "$1" kernels --kernel dmg-descend,dmg-ascend \
        --precision single --grid 2945x13001 --repeats 5 --roof builtin --csv "$2/kernels.csv" >/dev/null
}

for round in $(seq $rounds); do
    echo "Round $round of $rounds"
    measure "$old" "$folder/old" "$round"
    measure "$new" "$folder/new" "$round"
done
status=0
for file in defaults.csv kernels.csv; do
    "$new" compare "$folder/old/$file" "$folder/new/$file" || status=$?
done
exit $status
