# Outer and coarse iterations of some cases at one wavenumber.
stats $bars using (larger($4, 1)):(larger($6, 1)) nooutput
@bars
count = 2
legend_count = 0
@panels

eval panel(1)
@bar_names
set xlabel 'Outer iterations'
set xrange [0:1.15 * STATS_max_x]
plot $bars using 4:0:(0):4:($0 - half_bar):($0 + half_bar):(bar_of($0)) with boxxyerror linecolor rgb variable, \
     $bars using 4:0:(sprintf('%g', $4)) with labels left offset 0.5, 0 font small

eval panel(2)
if (names_above) { @bar_names }
set xlabel 'Iterations per coarse solve'
set xrange [0:1.15 * STATS_max_y]
plot $bars using 6:0:(0):6:($0 - half_bar):($0 + half_bar):(bar_of($0)) with boxxyerror linecolor rgb variable, \
     $bars using 6:0:(sprintf('%.0f', $6)) with labels left offset 0.5, 0 font small
unset multiplot
