/* What `starata bench` prints. */
#ifndef STARATA_BENCH_REPORT_H
#define STARATA_BENCH_REPORT_H

#include "tools/bench/race.h"

struct report {
    const struct field *field;
    double fma_peak;
    bool json;
};

/* The machine and the contenders, with warnings on standard error where the race is unfair. */
void report_start(const struct report *report);

/* Lines of the table, or one JSON object on a line. */
void report_scores(const struct report *report, const struct job *job, const struct score *scores);

#endif
