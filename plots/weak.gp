# Weak scaling: the grid grows with the cores. Efficiency is t_r / t_p, against the fewest cores.
count = 3
@name_dotted
has_waves = waves[1] ne ''
sizes = 2 # of a grid, each on a line of its own
do for [i = 1:|ticks|] { sizes = words(grids[i]) > sizes ? words(grids[i]) : sizes }
top_room = 10 + 14 * (sizes + has_waves)
@panels
@measured_x
set xlabel 'Cores (ranks × threads)'
above = "center noenhanced font font_of(11) textcolor rgb '#444444'"
line_above(n) = 1 + (14.0 * n - 4) / own_height(1)
put_grids = "do for [i = 1:|ticks|] { \
    set label waves[i] at first ticks[i], graph line_above(sizes + 1) " . above . "; \
    do for [n = 1:sizes] { \
        set label word(grids[i], n) at first ticks[i], graph line_above(sizes + 1 - n) " . above . " } }"

eval panel(1)
eval put_grids
@time_y
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):13 @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):2:3:4 with yerrorlines linetype i

eval panel(2)
eval put_grids
@from_zero
eval y_title(2, 'Outer iterations')
plot for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):9 with linespoints linetype i

eval panel(3)
eval put_grids
eval y_title(3, 'Efficiency of the solve (%)')
plot 100 @ideal, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):(100 * $14) @dotted, \
     for [i = 1:|labels|] $curves index i - 1 using (apart($1, i)):(100 * $5):(100 * $6):(100 * $7) with yerrorlines linetype i
unset multiplot
