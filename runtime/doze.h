/* Lets the idle workers of a StarPU that we started sleep, where they would spin. */
#ifndef STARATA_RUNTIME_DOZE_H
#define STARATA_RUNTIME_DOZE_H

#include <stdbool.h>

/* From StarPU's start, and until just before its end. One thread at a time. */
void doze_begin(void);
void doze_end(void);

/* Says that there are tasks now. Without it, the workers find out within some milliseconds. */
void doze_interrupt(void);

/* Whether StarPU has no task at all, of ours or of a program that has joined. */
bool doze_finds_no_task(void);

#endif
