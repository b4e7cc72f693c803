# Weak scaling: the grid grows with the cores. Efficiency is t_r / t_p, against the fewest cores.
# Points are medians, and bars span the repeats.
count = 3
stats $curves using 2 nooutput
@panels
@measured_x
set xlabel 'Cores (ranks × threads)'

@time_y
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i], \
     for [i = 1:|labels|] $curves index i - 1 using 1:13 @dotted

@later_panels
unset logscale y
set yrange [0:*]
set offsets 0, 0, graph 0.05, 0
set ylabel 'Outer iterations'
plot for [i = 1:|labels|] $curves index i - 1 using 1:9 with linespoints linetype i

set ylabel 'Efficiency of the solve (%)'
plot 100 with lines linestyle 100, \
     for [i = 1:|labels|] $curves index i - 1 using 1:(100 * $5):(100 * $6):(100 * $7) with yerrorlines linetype i, \
     for [i = 1:|labels|] $curves index i - 1 using 1:(100 * $14) @dotted
unset multiplot
