# The rate of each method against the size of the problem.
count = 1
@panels
@measured_x
set xlabel 'Unknowns'
set ylabel 'Million unknowns solved a second'
plot for [i = 1:|labels|] $curves index i - 1 using 1:($1 / $2 / 1e6) with linespoints linetype i title labels[i]
unset multiplot
