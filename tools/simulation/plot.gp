# Speed-up against ranks. Arguments: a CSV file (A's rows, the ranks, three speed-ups), a PNG file.
set terminal pngcairo size 1080,400 font "sans,11" noenhanced
set output ARG2
set datafile separator ","
set multiplot layout 1,3 title "Simulated speed-up over one core"
set xlabel "ranks of one core"
set xrange [0:64]
set yrange [0:64]
set xtics 16
set ytics 16
set grid
set key left top reverse Left samplen 2

do for [i = 1:3] {
    rows = word("10000 20000 60000", i) + 0
    set title word("10000² 20000² 60000×5000", i)
    plot x dashtype 2 linecolor "gray40" notitle, for [kind = 3:1:-1] ARG1 \
        using 2:($1 == rows ? column(2 + kind) : NaN) with linespoints linewidth 2 \
        pointtype 2 * kind + 3 linecolor rgb word("#0072b2 #d55e00 #009e73", kind) \
        title word("'paper, root-held' 'balanced, root-held' 'balanced, distributed'", kind)
}
