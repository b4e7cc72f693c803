# Where the time goes: means over the ranks, in the median of the repeats. After the set-up, a case's
# upper bar splits the solve by phase, and its lower one splits the same time by level. Deflation's
# coarse solves run through all phases and all levels but the finest, so a line marks their length.
array fills[8] = [1, 6, 3, 2, 5, 4, 9, 7]
array shades[6] = ['#2d004b', '#542788', '#8073ac', '#a9a1ce', '#cbc9e2', '#e6e4f1']
width = 1200
height = 130 + 46 * (|labels| < 6 ? 6 : |labels|)
@begin
set title heading noenhanced
set xlabel with_levels ? 'Time (s): set-up, then the solve by phase (above) and by level (below)' \
                       : 'Time (s): set-up, then the solve by phase; these runs did not record levels'
set xrange [0:*]
set yrange [|labels| - 0.4:-0.6]
set ytics scale 0 noenhanced
set grid noytics
set key outside right top
set style fill solid noborder
middle = with_levels ? 0.05 : 0.3
phase_end(n) = column(5) + (sum [j = 1:n] column(6 + j))
level_end(n) = column(5) + (sum [j = 1:n] column(6 + |phases| + j))
plot $bars using 5:0:(0):5:($0 - 0.35):($0 + 0.3):ytic(labels[int($0) + 1]) with boxxyerror linetype 8 title 'set-up', \
     for [i = 1:|phases|] $bars using 5:0:(phase_end(i - 1)):(phase_end(i)):($0 - 0.35):($0 + middle) \
         with boxxyerror linetype fills[i] title phases[i], \
     for [i = 1:with_levels * |levels|] $bars using 5:0:(level_end(i - 1)):(level_end(i)):($0 + 0.08):($0 + 0.3) \
         with boxxyerror linecolor rgb shades[i] title levels[i], \
     $bars using ($6 > 0 ? phase_end(|phases|) - $6 : NaN):($0 + 0.39):6:(0) \
         with vectors nohead linetype 7 linewidth 2.5 title "deflation's coarse solves"
