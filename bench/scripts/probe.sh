#!/bin/sh
# Prints "yes" if the source that calls an optional library compiles against it, and if a program
# links with it and with one MPI library only: a MUMPS built for another MPI would link, and then crash.
# usage: probe.sh NAME SOURCE COMPILER FLAGS LIBRARIES
set -eu
name=$1 source=$2 compiler=$3 flags=$4 libraries=$5
program=$(mktemp)
trap 'rm -f "$program"' EXIT
# shellcheck disable=SC2086 # these hold several words
{
    $compiler -std=c11 -D_GNU_SOURCE -I. -fopenmp "-DHB_WITH_$name" $flags -fsyntax-only \
        -Werror=implicit-function-declaration -Werror=incompatible-pointer-types \
        -Werror=int-conversion "$source" &&
        echo 'int main(void) { return 0; }' |
        $compiler $flags -xc - -o "$program" -xnone -Wl,--no-as-needed $libraries
} 2>/dev/null || exit 0
[ "$(ldd "$program" | grep -cE 'lib(mpi|mpich)\.so')" -gt 1 ] || echo yes
