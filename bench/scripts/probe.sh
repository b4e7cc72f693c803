#!/bin/sh
# Prints "yes" if a program can be built with a header and some libraries, and with one MPI library
# only: a MUMPS built for another MPI would link, and then crash.
# usage: probe.sh HEADER COMPILER-AND-ARGUMENTS...
set -eu
header=$1 compiler=$2
shift 2
program=$(mktemp)
trap 'rm -f "$program"' EXIT
printf '#include <%s>\nint main(void) { return 0; }\n' "$header" |
    "$compiler" -xc - -o "$program" -xnone -Wl,--no-as-needed "$@" 2>/dev/null || exit 0
[ "$(ldd "$program" | grep -cE 'lib(mpi|mpich)\.so')" -gt 1 ] || echo yes
