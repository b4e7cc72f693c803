# The kernels under the measured roofs. The slopes are those of two plain loops. A kernel's own roof,
# the bar above it, may be higher. The names stand below, in order of intensity.
width = 1000
height = 680
@begin
stats $points using 1:2 nooutput
left = STATS_min_x / 1.5
right = 1.5 * (STATS_max_x > peak_gflops / load_gbs ? STATS_max_x : peak_gflops / load_gbs)
name_top = STATS_min_y / 2.5
name_x(i) = left * (right / left) ** ((i + 1.0) / (|labels| + 1))
roof(bandwidth, x) = bandwidth * x < peak_gflops ? bandwidth * x : peak_gflops

set title sprintf('%s, from %s (roofs: %s)', heading, level, roof_source) noenhanced
set logscale xy
set xrange [left:right]
set yrange [name_top / (peak_gflops / name_top) ** 0.55:1.4 * peak_gflops]
set xtics (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
set xlabel 'Arithmetic intensity (flop/byte)'
set ylabel 'Performance (GFLOP/s)'
set samples 500
set key top left
unset grid
plot $points using 1:2:(name_x($0) - $1):(name_top - $2) with vectors nohead linecolor rgb '#c8c8c8' linewidth 0.7 notitle, \
     roof(copy_gbs, x) linetype 7 title sprintf('copy %.0f GB/s, peak %.0f GFLOP/s', copy_gbs, peak_gflops), \
     roof(load_gbs, x) linestyle 100 title sprintf('read only %.0f GB/s', load_gbs), \
     $points using ($1 / 1.04):($2 / $3):(0.08 * $1):(0) with vectors nohead linetype 2 title "the kernel's own roof", \
     $points using 1:2 with points linetype 1 title 'kernel, with its share of that roof', \
     $points using (name_x($0)):(name_top):(sprintf('%s %.0f%% ', labels[int($0) + 1], 100 * $3)) \
         with labels right rotate by 90 noenhanced notitle
