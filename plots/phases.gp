# Where the time goes: each phase's mean over the ranks, and its median over the repeats.
array phases[9] = ['set-up', 'operator', 'smoother', 'transfers', 'coarse solve', 'orthogonalisation', 'halo', 'reductions', 'other']
array fills[9] = [8, 1, 6, 3, 2, 5, 4, 9, 7]
width = 1100
height = 130 + 28 * (|labels| < 6 ? 6 : |labels|)
@begin
set title heading noenhanced
set xlabel 'Time (s)'
set xrange [0:*]
set yrange [|labels| - 0.4:-0.6]
set ytics scale 0 noenhanced
set grid noytics
set key outside right top
before(i) = i < 2 ? 0 : sum [j = 1:i - 1] column(4 + j)
plot for [i = 1:9] $bars using (before(i)):0:(before(i)):(before(i + 1)):($0 - 0.35):($0 + 0.35):ytic(labels[int($0) + 1]) \
     with boxxyerror linetype fills[i] fill solid noborder title phases[i]
