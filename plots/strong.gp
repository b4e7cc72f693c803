# Strong scaling. Speedup is t_r / t_p and efficiency is t_r r / (t_p p), for p cores against the
# fewest, r. Points are medians, and bars span the repeats.
count = 3
stats $curves using 2 nooutput
@panels
@measured_x
set xlabel 'Cores (ranks × threads)'

@time_y
plot for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i title labels[i], \
     for [i = 1:|labels|] $curves index i - 1 using 1:13 @dotted

@later_panels
set ylabel 'Solve speedup (dashed: ideal)'
set logscale y 2
set yrange [*:*]
if (x_greatest <= 4 * x_least) { set ytics nolog 0, x_greatest > 2 * x_least ? 1 : 0.25; set autoscale yfix; set offsets 0, 0, graph 0.05, graph 0.05 }
plot for [i = 1:|labels|] $curves index i - 1 using 1:8 with lines linestyle 100, \
     for [i = 1:|labels|] $curves index i - 1 using 1:5:6:7 with yerrorlines linetype i, \
     for [i = 1:|labels|] $curves index i - 1 using 1:14 @dotted

unset logscale y
unset offsets
set ytics autofreq
set ylabel 'Parallel efficiency of the solve (%)'
set yrange [0:110 < *]
plot 100 with lines linestyle 100, \
     for [i = 1:|labels|] $curves index i - 1 using 1:(100 * $5 / $8):(100 * $6 / $8):(100 * $7 / $8) with yerrorlines linetype i, \
     for [i = 1:|labels|] $curves index i - 1 using 1:(100 * $14 / $8) @dotted
unset multiplot
