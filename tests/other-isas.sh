#!/bin/sh
# Prints the instruction sets that this processor can run, apart from its fastest. Without AVX-512,
# "wide" stands in for that: its source, built from narrower instructions.
# usage: other-isas.sh PROGRAM
set -eu

program=$1

# A solve that fails in any other way than a refusal is left for the tests to show.
can_run() {
    ! "$program" solve --problem mp2b --k 5 --threads 1 --quiet --isa "$1" 2>&1 |
        grep -qE 'cannot run|unknown'
}

can_run avx512 || echo wide
for isa in avx512 avx2 generic; do
    ! can_run "$isa" || echo "$isa"
done | tail -n +2
