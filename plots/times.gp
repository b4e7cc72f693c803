# The time of each case, set-up included. Bars are medians, and whiskers span the repeats.
width = 900
height = 130 + 28 * |labels|
@begin
set title heading noenhanced
set xlabel 'Time, set-up included (s; grey: set-up)'
set xrange [0:*]
set yrange [|labels| - 0.4:-0.6]
set ytics scale 0 noenhanced
set grid noytics
set offsets 0, graph 0.25, 0, 0
unset key
plot $bars using 1:0:(0):1:($0 - 0.35):($0 + 0.35):ytic(labels[int($0) + 1]) with boxxyerror linetype 1 fill solid noborder, \
     $bars using 5:0:(0):5:($0 - 0.35):($0 + 0.35) with boxxyerror linetype 8 fill solid noborder, \
     $bars using 1:0:2:3 with xerrorbars linetype 7 pointtype -1, \
     $bars using 3:0:(sprintf('%.3g s, %g iterations', $1, $4)) with labels left offset 1, 0
