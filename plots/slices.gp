# Three slices through a 3D medium, and below them through the real part of its wavefield, to scale.
array across[3] = [nx - 1, ny - 1, nx - 1]
array down[3] = [nz - 1, nz - 1, ny - 1]
array normal[3] = ['y', 'x', 'z']
array through[3] = [y0 + at_y, x0 + at_x, z0 + at_z]
array first_across[3] = [x0, y0, x0]
array first_down[3] = [z0, z0, y0]
tallest = nz > ny ? nz - 1 : ny - 1
widest = nx > ny ? nx - 1 : ny - 1
scale = 330.0 / (tallest > widest ? tallest : widest)
gap = abs(y0) < 1e4 ? 95 : 120
pitch = (scale * tallest > 100 ? scale * tallest : 100) + 105
width = scale * (across[1] + across[2] + across[3]) + 3 * gap + 135
height = 2 * pitch + 40
@begin
set multiplot title heading noenhanced
unset grid
set border 15
set format x '%.10g'
set format y '%.10g'
unit = constant ? '' : ' (m)'
depth = constant ? 'z' : 'Depth (m)'
# The next round number from a step up; and the step that leaves so many pixels between two ticks.
round_step(step) = (rough = step > 0 ? step : 1, decade = 10.0 ** floor(log10(rough)), \
                     decade * (rough > 5 * decade ? 10 : rough > 2.5 * decade ? 5 : rough > 2 * decade ? 2.5 : 2))
tick(pixels) = round_step(pixels / scale * spacing)
bar = pitch - 105

do for [row = 0:1] {
    if (row == 0) {
        set cbtics round_step((greatest - least) * 20 / bar)
        set cblabel constant ? 'Wavenumber' : 'Velocity (m/s)' offset 1
        set cbrange [least:greatest]
        set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
    } else {
        set cbtics round_step(2 * clip * 25 / bar)
        set cblabel 'Re u'
        set cbrange [-clip:clip]
        set palette defined (0 '#2166ac', 1 '#f7f7f7', 2 '#b2182b')
    }
    left = gap - 10
    top = height - 75 - row * pitch
    do for [i = 1:3] {
        set lmargin at screen left / width
        set rmargin at screen (left + scale * across[i]) / width
        set tmargin at screen top / height
        set bmargin at screen (top - scale * down[i]) / height
        set title sprintf('%s = %s%s', normal[i], sprintf(abs(through[i]) < 1e4 ? '%.4g' : '%.0f', through[i]), constant ? '' : ' m') offset 0, -0.6
        set xlabel (i == 2 ? 'y' : 'x') . unit
        set ylabel i == 3 ? 'y' . unit : depth
        set xrange [first_across[i]:first_across[i] + across[i] * spacing]
        set yrange [first_down[i] + down[i] * spacing:first_down[i]]
        # Coordinates on a map are long, so fewer of them fit.
        set xtics tick(abs(first_across[i]) < 1e4 ? 60 : 110)
        set ytics tick(35)
        if (i == 3) {
            set colorbox user origin (left + scale * across[i] + 15) / width, (top - bar) / height \
                size 16 / width, bar / height
        } else {
            unset colorbox
        }
        eval sprintf('plot $%s_%s matrix using (first_across[i] + $1 * spacing):(first_down[i] + $2 * spacing):3 with image', row ? 'field' : 'medium', normal[i])
        left = left + scale * across[i] + gap
    }
}
unset multiplot
