# Prints the prices that best explain the lines `task SECONDS COUNT...` of real runs. It is least
# squares on each shape's mean time, relative to that time, with no price below 0.
$1 == "task" {
    seconds = $2
    $1 = $2 = ""
    total[$0] += seconds
    runs[$0]++
}

END {
    for (shape in total) {
        counts = split(shape, x, " ")
        mean = total[shape] / runs[shape]
        for (i = 1; i <= counts; i++) {
            right[i] += x[i] / mean
            for (j = 1; j <= counts; j++)
                gram[i, j] += x[i] * x[j] / mean ^ 2
        }
    }
    for (sweep = 0; sweep < 20000; sweep++) {
        for (i = 1; i <= counts; i++) {
            rest = right[i]
            for (j = 1; j <= counts; j++)
                rest -= j == i ? 0 : gram[i, j] * price[j]
            price[i] = rest > 0 ? rest / gram[i, i] : 0
        }
    }
    for (i = 1; i <= counts; i++)
        printf "%.4g%s", price[i], i < counts ? " " : "\n"
    exit !counts
}
