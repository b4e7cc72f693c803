# Strong scaling. Speedup is t_r / t_p and efficiency is t_r r / (t_p p), for p cores against the
# fewest, r.
stats $curves using (valid(14) ? smaller($6, $14) : $6):(valid(14) ? larger($7, $14) : $7) name 'speedup' nooutput
count = 3
@name_dotted
@panels
@measured_x
set xlabel 'Cores (ranks × threads)'

eval panel(1)
@time_y
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):13 @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):2:3:4 with yerrorlines linetype i

eval panel(2)
eval y_title(2, 'Solve speedup')
unset offsets
eval log_axis('y', smaller(speedup_min_x, 1) / 1.15, 1.15 * larger(speedup_max_y, real(x_greatest) / x_least))
plot for [i = 1:|labels|] $curves index i - 1 using 1:8 @ideal, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):14 @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):5:6:7 with yerrorlines linetype i

eval panel(3)
eval y_title(3, 'Parallel efficiency of the solve (%)')
@from_zero
plot 100 @ideal, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):(100 * $14 / $8) @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):(100 * $5 / $8):(100 * $6 / $8):(100 * $7 / $8) with yerrorlines linetype i
unset multiplot
