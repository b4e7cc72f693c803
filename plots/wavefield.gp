# A medium and the real part of its wavefield, to scale: one above the other if the domain is wide.
aspect = real(nz) / nx
wide = aspect < 0.7
side = wide ? 900 : 460 / (aspect > 1.4 ? aspect / 1.4 : 1)
width = wide ? side + 260 : 2 * (side + 210)
height = wide ? 2 * (side * aspect + 95) + 30 : side * aspect + 125
@begin
set multiplot layout (wide ? 2 : 1), (wide ? 1 : 2) title heading noenhanced \
    margins 85.0 / width, 1 - (wide ? 175.0 : 125.0) / width, 65.0 / height, 1 - 55.0 / height spacing 210.0 / width, 100.0 / height
unset key
unset grid
set border 15
set xrange [x0:x0 + (nx - 1) * spacing]
set yrange [z0 + (nz - 1) * spacing:z0]
set format x '%.10g'
set format y '%.10g'
set xlabel constant ? 'x' : 'x (m)'
set ylabel constant ? 'z' : 'Depth (m)'

set cblabel constant ? 'Wavenumber' : 'Velocity (m/s)'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
plot $medium_y matrix using (x0 + $1 * spacing):(z0 + $2 * spacing):3 with image

set cblabel 'Re u'
set cbrange [-clip:clip]
set palette defined (0 '#2166ac', 1 '#f7f7f7', 2 '#b2182b')
plot $field_y matrix using (x0 + $1 * spacing):(z0 + $2 * spacing):3 with image
unset multiplot
