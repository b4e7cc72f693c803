#!/bin/sh
# Writes seeded media that defeat a coarse last level, and times dmg against MUMPS in them.
# usage: hard-media.sh PROGRAM FOLDER
set -eu
program=$1 folder=$2
mkdir -p "$folder"

# 4000 x 2000 m at 10 m, with features of 50 m: half the slowest wavelength at 15 Hz.
for kind in beds random-beds rods speckle; do
    [ -e "$folder/$kind.txt" ] || awk -v kind="$kind" '
        function draw() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
        function velocity(i, j) {
            if (kind == "beds") return j % 2 ? 4500 : 1500
            if (kind == "rods") return draw() < 0.2 ? 4500 : 1500
            return kind == "random-beds" && i > 0 ? feature[0, j] : 1500 + int(3000 * draw())
        }
        BEGIN {
            seed = 12345
            for (j = 0; j <= 40; j++) for (i = 0; i <= 80; i++) feature[i, j] = velocity(i, j)
            for (z = 0; z <= 200; z++) for (x = 0; x <= 400; x++)
                printf "%d%s", feature[int(x / 5), int(z / 5)], x < 400 ? " " : "\n"
        }' >"$folder/$kind.txt"
done

cat >"$folder/hard-media.sweep" <<END
title = Hard media
figure = times
model = beds.txt, random-beds.txt, rods.txt, speckle.txt
spacing = 10
axes = zx
freq = 15
scheme = compact, five-point
ppw = 6, 12, 24
precision = mixed
label | precond = dmg | dmg, MUMPS | direct
ranks = cores
repeats = 3
END
"$program" run "$folder/hard-media.sweep" --extra-time 20 --out "$folder"
"$program" plot "$folder"
