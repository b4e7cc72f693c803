# A field's error against the time to get it. Each point is marked with its points per wavelength.
count = 1
stats $curves using 3:4 name 'time' nooutput
stats $curves using (100 * $15) name 'error' nooutput
@panels
set logscale xy
set xlabel 'Time, set-up included (s); the numbers are points per wavelength'
set xrange [time_min_x / 1.3:time_max_y * 1.3]
set xtics (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
set ylabel 'Error of the field (%)'
set yrange [error_min / 2:error_max * 2]
set ytics (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
plot for [i = 1:|labels|] $curves index i - 1 using 2:(100 * $15):3:4 with xerrorlines linetype i title labels[i], \
     for [i = 1:|labels|] $curves index i - 1 using 2:(100 * $15):(sprintf('%.0f', $16)) with labels offset 0.8, 0.8 textcolor linetype i notitle
unset multiplot
