# Compulsory traffic per second, as the working set grows out of each cache.
stats $curves using 1:2 nooutput
top_room = 26
plot_height(n) = 340.0
@panels
eval panel(1)
left = STATS_min_x / 1.6
right = STATS_max_x * 1.6
set xrange [left:right]
set logscale x
size_text(n) = sprintf('%d %s', 2**(n % 10), word('B KiB MiB GiB TiB', n / 10 + 1))
set xtics ()
do for [n = 10:44:narrow && right > 300 * left ? 4 : 2] { set xtics add (size_text(n) 2.0**n) }
set grid noxtics
eval log_axis('y', STATS_min_y / 1.25, STATS_max_y * 1.25)
set xlabel 'Working set'
eval y_title(1, 'Bandwidth (GB/s)')
do for [i = 1:|levels|] { set label levels[i] at first level_middles[i], graph 1 center offset 0, 0.7 noenhanced }
do for [i = 1:|holds|] {
    if (holds[i] > left && holds[i] < right) {
        set arrow from first holds[i], graph 0 to first holds[i], graph 1.06 nohead back linecolor rgb '#777777' linewidth 1
    }
}
plot for [i = 1:|labels|] $curves index i - 1 using 1:2 with linespoints linetype i
unset multiplot
