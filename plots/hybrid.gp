# The same cores, shared out between ranks and threads.
count = 2
@name_dotted
@panels
@measured_x
set xlabel 'Threads per rank'

eval panel(1)
@time_y
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):13 @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):2:3:4 with yerrorlines linetype i

eval panel(2)
@from_zero
eval y_title(2, 'Peak memory (MB)')
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):12 with linespoints linetype i
unset multiplot
