# GFLOP/s against size. Arguments: a CSV file (n, the peak, us, then the peers), a PNG file, a title.
set terminal pngcairo size 900,520 font "sans,11" noenhanced
set output ARG2
set datafile separator ","
stats ARG1 skip 1 nooutput

set title ARG3
set xlabel "n, for an n×n matrix A"
set ylabel "effective GFLOP/s"
set logscale x 2
set autoscale xfix
set yrange [0:*]
set grid
set key left center reverse Left

plot ARG1 using 1:2 with lines dashtype 2 linewidth 2 linecolor "gray40" title columnheader, \
     for [peer = 4:STATS_columns] "" using 1:peer with linespoints linetype peer - 2 \
         linewidth 1.5 title columnheader, \
     "" using 1:3 with linespoints pointtype 7 linewidth 3 linecolor "#d55e00" title columnheader
