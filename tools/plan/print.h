/* The forms in which `starata plan` prints a plan. */
#ifndef STARATA_TOOLS_PLAN_PRINT_H
#define STARATA_TOOLS_PLAN_PRINT_H

#include <starata.h>

void print_plan_text(const starata_plan *plan);
void print_plan_json(const starata_plan *plan);
void print_plan_dot(const starata_plan *plan);

#endif
