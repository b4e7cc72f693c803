# Where the time goes, as shares of it: after the set-up, the solve by phase, and the same by level.
# Deflation's coarse solves run through all phases and all levels but the finest, so a line marks
# their share.
array phase_hues[8] = [1, 2, 7, 3, 5, 6, 8, 9]
array level_colours[6] = [0x1a1a1a, 0x5b3a1e, 0x8c5a2b, 0xc08a4a, 0xe2b97f, 0xf5e0bb]
stats $bars using 6 name 'coarse' nooutput
level_count = with_levels * |levels|
@bars
count = 1 + with_levels
legend_count = 1 + |phases| + level_count
legend_text(i) = i == 1 ? 'set-up' : i <= 1 + |phases| ? phases[i - 1] : levels[i - 1 - |phases|]
legend_colour(i) = i == 1 ? grey : i <= 1 + |phases| ? other_hues[phase_hues[i - 1]] : level_colours[i - 1 - |phases|]
legend_symbol(i) = 5
legend_has_lines = 0
@panels
set xrange [0:122]
set xtics 0, 25, 100
share(n) = 100 * column(n) / $1
phase_end(n) = share(5) + (sum [j = 1:n] share(6 + j))
level_end(n) = share(5) + (sum [j = 1:n] share(6 + |phases| + j))
set_up = "$bars using 0:0:(0):(share(5)):($0 - half_bar):($0 + half_bar) with boxxyerror linecolor rgb grey"
total = "$bars using (101):0:(sprintf($1 < 999.5 ? '%.3g s' : '%.0f s', $1)) with labels left font small"

eval panel(1)
@bar_names
set xlabel with_levels ? 'By phase (%)' : 'By phase (%); these runs did not record levels'
plot @set_up, @total, \
     for [i = 1:|phases|] $bars using 0:0:(phase_end(i - 1)):(phase_end(i)):($0 - half_bar):($0 + half_bar) \
         with boxxyerror linecolor rgb legend_colour(1 + i)

if (with_levels) {
    eval panel(2)
    if (names_above) { eval bar_names }
    set xlabel coarse_max > 0 ? 'By level (%); underlined: coarse solves' : 'By level (%)'
    plot @set_up, @total, \
         for [i = 1:|levels|] $bars using 0:0:(level_end(i - 1)):(level_end(i)):($0 - half_bar):($0 + half_bar) \
             with boxxyerror linecolor rgb level_colours[i], \
         $bars using ($6 > 0 ? level_end(|levels|) - share(6) : NaN):($0 + 1.3 * half_bar):(share(6)):(0) \
             with vectors nohead linecolor rgb 'black' linewidth 2
}
unset multiplot
