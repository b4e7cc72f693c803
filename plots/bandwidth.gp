# Compulsory traffic per second, as the working set grows out of each cache.
count = 1
@panels
set logscale xy
set xtics ('16 KiB' 2**14, '64 KiB' 2**16, '256 KiB' 2**18, '1 MiB' 2**20, '4 MiB' 2**22, '16 MiB' 2**24, '64 MiB' 2**26, '256 MiB' 2**28, '1 GiB' 2.0**30, '4 GiB' 2.0**32)
set ytics (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
set autoscale fix
set offsets graph 0.03, graph 0.03, graph 0.05, graph 0.05
set xlabel 'Working set'
set ylabel 'GB/s (dashed: its roof)'
plot for [i = 1:|labels|] $curves index i - 1 using 1:3 with lines linetype i dashtype 2 linewidth 0.8 notitle, \
     for [i = 1:|labels|] $curves index i - 1 using 1:2 with linespoints linetype i title labels[i]
unset multiplot
