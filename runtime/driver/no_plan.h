/* Runs a call on arrays in one process, where it is too small for a plan or cannot have one. */
#ifndef STARATA_DRIVER_NO_PLAN_H
#define STARATA_DRIVER_NO_PLAN_H

#include "runtime/driver/report.h"
#include "runtime/driver/route.h"

enum status run_with_no_plan(const struct problem *p, const struct settings *settings,
                             struct route route, struct report *report);

#endif
