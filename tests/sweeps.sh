#!/bin/bash
# Runs every shipped sweep once at its quick size, draws it, and expects a score for each run.
# usage: sweeps.sh PROGRAM
set -euo pipefail
program=$1
# shellcheck source=tests/mpi.sh
. tests/mpi.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
failed=()

# usage: scores SWEEP FOLDER [OPTION...]
scores() {
    "$program" run "$1" --size quick --repeats 1 --out "$2" "${@:3}" &&
        "$program" plot "$2" --format svg &&
        grep -qE '<p>([0-9]+) of \1 runs have a score' "$2/report.html"
}

for sweep in jobs/*.sweep; do
    name=$(basename "$sweep" .sweep) start=$SECONDS options=()
    plan=$("$program" run "$sweep" --size quick --out "$work/$name" --dry-run)
    # Ranks beyond this machine's cores are simulated.
    if grep -q '^# skipped .* cores' <<<"$plan"; then
        if [ ! -e "$program-smpi" ] && [ -z "${HELMBENCH_CI:-}" ]; then
            echo "$name is left out: it needs more cores, or SimGrid."
            continue
        fi
        options=(--launcher smpirun)
    fi
    if scores "$sweep" "$work/$name" "${options[@]}" >"$work/log" 2>&1; then
        echo "$name: every run has a score ($((SECONDS - start)) s)"
    else
        cat "$work/log" >&2
        failed+=("$name")
    fi
done
[ ${#failed[@]} = 0 ] || {
    echo "Runs without a score in: ${failed[*]}" >&2
    exit 1
}
