# Time and memory against frequency, at a fixed number of points per wavelength. Of each method's
# ranks x threads, time takes the fastest and memory the smallest.
stats $curves using 3:4 name 'time' nooutput
stats $curves using 12 name 'memory' nooutput
count = 2
@panels
@measured_x
set xlabel wave_axis

eval panel(1)
eval y_title(1, 'Time, set-up included (s)')
eval log_axis('y', time_min_x / 1.4, time_max_y * 1.4)
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i

eval panel(2)
eval y_title(2, 'Peak memory (MB)')
eval log_axis('y', memory_min / 1.4, memory_max * 1.4)
plot for [i = 1:|labels|] $curves index i - 1 using 1:12 with linespoints linetype i
unset multiplot
