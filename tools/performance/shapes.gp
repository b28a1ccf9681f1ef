# The ratio over k and n. Arguments: a CSV file (k, n, ratio) and a PNG file.
set terminal pngcairo size 640,520 font "sans,11" noenhanced
set output ARG2
set datafile separator ","

set xlabel "k, the rows of A"
set ylabel "n, its columns"
set logscale xy 2
set xrange [24:44000]
set yrange [24:5500]
set xtics 32,4
set grid
set logscale cb 2
set cbrange [0.5:2]
set cbtics (0.5, 0.7, 1, 1.4, 2)
set palette defined (-1 "#b2182b", -0.1 "#f4a582", 0 "#ffffff", 0.1 "#92c5de", 1 "#2166ac")
unset key

set title "The fastest peer's time over StarAtA's"
plot ARG1 using 1:2:3 with points pointtype 7 pointsize 2 palette, \
     "" using 1:2 with points pointtype 6 pointsize 2 linecolor "gray30", \
     sqrt(512.0 ** 3 / x) with lines dashtype 2 linecolor "gray40"
