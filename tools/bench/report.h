/* What `starata bench` prints. */
#ifndef STARATA_BENCH_REPORT_H
#define STARATA_BENCH_REPORT_H

#include "tools/bench/rounds.h"

/* The machine and the contenders, with a warning on standard error if the comparison is unfair. */
void report_start(const struct bench *bench);

/* Lines of the table, or one JSON object on a line. */
void report_scores(const struct bench *bench, const struct workload *work,
                   const struct score *scores);

#endif
