# Time and memory against frequency, at a fixed number of points per wavelength. Of each method's
# ranks x threads, time takes the fastest and memory the smallest.
# Points are medians, and bars span the repeats.
count = 2
stats $curves using 3:4 name 'time' nooutput
stats $curves using 12 name 'memory' nooutput
@panels
@measured_x
set xlabel wave_axis
set logscale y
set ytics (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000, 50000, 100000)

set ylabel 'Time, set-up included (s)'
set yrange [time_min_x / 1.4:time_max_y * 1.4]
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i]

@later_panels
set ylabel 'Peak memory (MB)'
set yrange [memory_min / 1.4:memory_max * 1.4]
plot for [i = 1:|labels|] $curves index i - 1 using 1:12 with linespoints linetype i
unset multiplot
