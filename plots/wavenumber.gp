# Outer and coarse iterations against the wavenumber, at a fixed number of points per wavelength.
count = 2
@panels
@measured_x
set xlabel wave_axis
set yrange [0:*]
set offsets 0, 0, graph 0.05, 0

set ylabel 'Outer iterations'
plot for [i = 1:|labels|] $curves index i - 1 using 1:9 with linespoints linetype i title labels[i]

@later_panels
set ylabel 'Iterations per coarse solve'
plot for [i = 1:|labels|] $curves index i - 1 using 1:10 with linespoints linetype i
unset multiplot
