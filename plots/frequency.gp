# Time and memory against frequency, at a fixed number of points per wavelength. Each method is at
# its fastest ranks x threads. Points are medians, and bars span the repeats.
count = 2
@panels
@measured_x
set xlabel wave_axis
set logscale y
set offsets 0, 0, graph 0.03, graph 0.03

set ylabel 'Time, set-up included (s)'
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i]

unset key
set ylabel 'Peak memory (MB)'
plot for [i = 1:|labels|] $curves index i - 1 using 1:12 with linespoints linetype i
unset multiplot
