/* The line that a verbose call prints. No text is made unless it is wanted. */
#ifndef STARATA_RUNTIME_REPORT_H
#define STARATA_RUNTIME_REPORT_H

#include "runtime/job.h"

struct report {
    bool wanted;
    double start;
    const char *path;
    char details[MESSAGE_BYTES];
};

double report_clock(void);

static inline void report_begin(struct report *report, const struct settings *settings)
{
    report->wanted = settings->of[SETTING_VERBOSE];
    report->start = report->wanted ? report_clock() : 0;
    report->path = "scale";
    report->details[0] = '\0';
}

void report_add(struct report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Of a job whose tasks are all submitted. Only one that is `finished` has a profile. */
void report_job(struct report *report, const struct job *job, bool finished);

void report_print(const struct report *report, const char *name, const int64_t size[AXES],
                  bool symmetric);

#endif
