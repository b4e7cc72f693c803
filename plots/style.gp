# The look that all figures share. `@begin` opens the output, `width` by `height` points in size.
if (!exists('format')) { format = 'svg' }
open_svg = "set terminal svg size width, height dynamic font 'sans,14' background 'white'"
open_png = "set terminal pngcairo size 1.5 * width, 1.5 * height font 'sans,11' fontscale 1.5 linewidth 1.5 pointscale 1.5"
open_pdf = "set terminal pdfcairo size width / 100.0, height / 100.0 font 'sans,15' pointscale 0.6"
begin = "height = height + footer; eval value('open_' . format); if (!exists('to_stdout')) { set output name . '.' . format }; \
    set origin 0, footer / height; set size 1, 1 - footer / height; \
    do for [i = 1:note_lines] { set label notes[i] at screen 15.0 / width, screen (footer + 6 - 17 * i) / height noenhanced font note_font textcolor rgb '#444444' }"

# The `notes` stand in a footer, which adds to the height.
note_lines = 0
if (exists('notes')) { note_lines = |notes| }
footer = note_lines ? 17.0 * note_lines + 8 : 0.0
note_font = format eq 'png' ? 'sans,9' : 'sans,12'
set encoding utf8

# Okabe and Ito's colours, which stay distinct with any colour vision; the symbols differ too.
array colours[9] = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999', '#f0e442']
array symbols[9] = [7, 5, 9, 13, 11, 6, 4, 8, 12]
do for [i = 1:9] { set linetype i linecolor rgb colours[i] pointtype symbols[i] linewidth 1.6 pointsize 1 }
set linetype cycle 9
set style line 100 linecolor rgb '#555555' dashtype 2 linewidth 1.2
set style line 101 linecolor rgb '#e0e0e0' linewidth 0.8
set grid back linestyle 101
set border 3 linecolor rgb '#333333'
set tics nomirror out scale 0.6
set errorbars 0.8
set key noenhanced Left reverse samplen 2

# `@panels` lays out `count` plots side by side, under the heading and over one legend.
longest(n) = n == 0 ? 0 : (rest = longest(n - 1), strlen(labels[n]) > rest ? strlen(labels[n]) : rest)
legend_columns(n) = int(width / (70 + 9.5 * longest(n))) + (width < 70 + 9.5 * longest(n))
panels = "width = count == 1 ? 790 : 410 * count + 50; rows = |labels| > 1 ? (|labels| - 1) / legend_columns(|labels|) + 1 : 0; height = 380 + 22 * rows; eval begin; set origin 0, 0; set size 1, 1; \
    set multiplot layout 1, count title heading noenhanced margins 110.0 / width, 1 - 25.0 / width, (footer + 70 + 22 * rows) / height, 1 - 45.0 / height spacing 100.0 / width; \
    if (rows) { set key at screen 0.5, (footer + 22 * rows + 4) / height center top vertical maxrows rows } else { unset key }"

# The legend and the notes are drawn with the first panel alone.
later_panels = "unset key; unset label"

# A horizontal axis with a tick at each measured value.
measured_x = "set logscale x; set xrange [x_least / 1.15:x_greatest * 1.15]; unset mxtics; eval 'set xtics (' . x_ticks . ')'"

# Where set-up matters, a dotted curve includes it. `@dotted` is that curve's style.
dotted = "with linespoints linetype i dashtype (2, 4) pointtype 6 notitle"
solve_label = exists('with_setup') && with_setup ? 'Solve time (s; dotted: with set-up)' : 'Solve time (s)'

# A vertical axis for the times in $curves, logarithmic if they lie far apart. `stats` must run first.
time_y = "set ylabel solve_label; if (STATS_max > 8 * STATS_min) { set logscale y; set yrange [*:*] } else { set yrange [0:*] }"
