# Time and memory against frequency, at a fixed number of points per wavelength. Each method is at
# its fastest ranks x threads. Points are medians, and bars span the repeats.
count = 2
stats $curves using 3:4 name 'time' nooutput
stats $curves using 12 name 'memory' nooutput
@panels
@measured_x
set xlabel wave_axis
set logscale y
set ytics (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000)

set ylabel 'Time, set-up included (s)'
set yrange [time_min_x / 1.4:time_max_y * 1.4]
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i]

unset key
set ylabel 'Peak memory (MB)'
set yrange [memory_min / 1.4:memory_max * 1.4]
plot for [i = 1:|labels|] $curves index i - 1 using 1:12 with linespoints linetype i
unset multiplot
