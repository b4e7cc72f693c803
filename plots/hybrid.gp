# The same cores, shared out between ranks and threads. Points are medians, and bars span the repeats.
count = 2
@panels
@measured_x
set xlabel 'Threads per rank'
set yrange [0:*]
set offsets 0, 0, graph 0.05, 0

set ylabel solve_label
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i], \
     for [i = 1:|labels|] $curves index i - 1 using 1:13 @dotted

@later_panels
set ylabel 'Peak memory (MB)'
plot for [i = 1:|labels|] $curves index i - 1 using 1:12 with linespoints linetype i
unset multiplot
