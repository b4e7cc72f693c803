# Compulsory traffic per second, against the cores that share the work.
@panels
eval panel(1)
@measured_x
@from_zero
set xlabel 'Cores (ranks × threads)'
eval y_title(1, 'Bandwidth (GB/s)')
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):2:2:3 with yerrorlines linetype i
unset multiplot
