# Each method's rate against the size of the problem. It falls to the left where the cores run out of
# work, and to the right where the problem leaves the caches.
@name_dotted
@panels
eval panel(1)
@measured_x
@from_zero
set format x '%.0s%c'
set xlabel 'Unknowns a core'
eval y_title(1, 'Million unknowns a second')
rate(n) = $17 / column(n) / 1e6
plot for [i = 1:|labels|] $curves index i - 1 using 1:(rate(13)) @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using 1:(rate(2)):(rate(4)):(rate(3)) with yerrorlines linetype i
unset multiplot
