#!/bin/sh
# Times every kernel on one core, as the simulation needs it: on blocks that stay in the core's own
# caches, and from L3 and memory. Run it on an idle machine.
# usage: kernel-costs.sh PROGRAM FILE.csv
set -eu
program=$1
file=$2

measure() {
    "$program" kernels --threads 1 --repeats 5 --roof builtin --csv "$file.new" "$@"
}

rm -f "$file.new"
for grid in 15x15 31x31 63x63 127x63 15x7x7 15x15x15 31x15x15 31x31x31; do
    measure --grid "$grid"
done
measure --level L3,DRAM
measure --level L3,DRAM --dim 3
mv "$file.new" "$file"
