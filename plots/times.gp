# The time of each case, set-up included.
stats $bars using 3 nooutput
@bars
legend_count = 0
@panels
eval panel(1)
@bar_names
set xlabel 'Time, set-up included (s)'
set xrange [0:(narrow ? 1.85 : 1.35) * STATS_max]
seconds(t) = sprintf(t < 999.5 ? '%.3g s' : '%.0f s', t)
plot $bars using 1:0:(0):1:($0 - half_bar):($0 + half_bar):(bar_of($0)) with boxxyerror linecolor rgb variable, \
     $bars using 5:0:(0):5:($0 - half_bar):($0 + half_bar) with boxxyerror linecolor rgb grey, \
     $bars using 1:($2 < $3 ? $0 : NaN):2:3 with xerrorbars linecolor rgb 'black' linewidth 1.2 pointtype -1, \
     $bars using 3:0:(seconds($1) . (valid(4) ? sprintf(', %g iteration', $4) . ($4 == 1 ? '' : 's') : '')) \
         with labels left offset 0.7, 0 font small
unset multiplot
