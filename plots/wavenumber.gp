# Outer and coarse iterations against the wavenumber, at a fixed number of points per wavelength.
count = 2
@panels
@measured_x
@from_zero
set xlabel wave_axis

eval panel(1)
eval y_title(1, 'Outer iterations')
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):9 with linespoints linetype i

eval panel(2)
eval y_title(2, 'Iterations per coarse solve')
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):10 with linespoints linetype i
unset multiplot
