# What the coarse tolerance costs, and what it does to the true residual at the end.
count = 3
@name_dotted
@panels
set xlabel 'Coarse tolerance'
set xrange [x_greatest * 2:x_least / 2]
set logscale x
set xtics ()
do for [n = 0:30:x_greatest > 1e5 * x_least ? 2 : 1] { set xtics add (10.0**-n) }
set format x '10^{%L}'
unset mxtics

eval panel(1)
@from_zero
eval y_title(1, 'Iterations per coarse solve')
plot for [i = 1:|labels|] $curves index i - 1 using 1:10 with linespoints linetype i

eval panel(2)
eval y_title(2, 'Solve time (s)')
plot for [i = 1:|labels|] $curves index i - 1 using 1:13 @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using 1:2:3:4 with yerrorlines linetype i

eval panel(3)
unset offsets
eval y_title(3, 'True relative residual')
set yrange [*:*]
set logscale y
set format y '10^{%L}'
plot for [i = 1:|labels|] $curves index i - 1 using 1:11 with linespoints linetype i
unset multiplot
