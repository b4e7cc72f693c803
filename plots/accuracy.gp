# A field's error against the time to get it.
stats $curves using (100 * $15) name 'error' nooutput
@panels
eval panel(1)
set xlabel 'Time, set-up included (s)'
eval log_axis('x', time_least / 1.3, time_greatest * 1.3)
eval y_title(1, 'Error of the field (%)')
eval log_axis('y', error_min / 2, error_max * 2.5)
plot for [i = 1:|labels|] $curves index i - 1 using 2:(100 * $15):3:4 with xerrorlines linetype i, \
     for [i = 1:|labels|] $curves index i - 1 using 2:(100 * $15):(sprintf('%.0f', $16)) \
         with labels offset 0.8, 0.8 font small textcolor linetype i
unset multiplot
