# What the coarse tolerance costs, and what it does to the true residual at the end.
count = 3
@panels
set xlabel 'Coarse tolerance'
set logscale x
set xrange [x_greatest * 2:x_least / 2]
set format x '10^{%L}'
unset mxtics

set ylabel 'Iterations per coarse solve'
set yrange [0:*]
plot for [i = 1:|labels|] $curves index i - 1 using 1:10 with linespoints linetype i title labels[i]

@later_panels
set ylabel solve_label
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i, \
     for [i = 1:|labels|] $curves index i - 1 using 1:13 @dotted

set ylabel 'True relative residual'
set logscale y
set yrange [*:*]
set format y '10^{%L}'
plot for [i = 1:|labels|] $curves index i - 1 using 1:11 with linespoints linetype i
unset multiplot
